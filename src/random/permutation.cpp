#include "random/permutation.hpp"

namespace qpforge::detail::random {
namespace {

template <bool Forward>
void permute(const Feistel& network, Index size, support::Ids ids, Index* out, const Index* tweaks) {
  support::run_vectorised([=, &network] {
    for (Index first = 0; first < std::ssize(ids); first += Feistel::most_at_once) {
      const Index count = std::min(Feistel::most_at_once, std::ssize(ids) - first);
      if (!network.apply<Forward>(&ids[first], tweaks == nullptr ? nullptr : tweaks + first, count, size, out + first))
        continue;
      // Cycle walking: the network's domain is a little larger than `size`, so apply it again until the image fits.
      for (Index k = first; k < first + count; ++k) {
        while (out[k] >= size) out[k] = network.image<Forward>(out[k], tweaks == nullptr ? 0 : tweaks[k]);
      }
    }
  });
}

}  // namespace

void Permutation::forward(support::Ids ids, Index* out, const Index* tweaks) const {
  permute<true>(network_, size_, ids, out, tweaks);
}

void Permutation::inverse(support::Ids ids, Index* out, const Index* tweaks) const {
  permute<false>(network_, size_, ids, out, tweaks);
}

}  // namespace qpforge::detail::random
