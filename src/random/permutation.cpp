#include "random/permutation.hpp"

namespace qpforge::detail::random {
namespace {

/// Maps as many whole groups of `Lanes` as there are from `first` on, and returns where they end.
template <bool Forward, int Lanes>
Index permute_groups(const Feistel& network, Index size, support::Ids ids, const Index* tweaks, Index* out,
                     Index first) {
  const auto tweak_at = [tweaks](Index k) { return tweaks == nullptr ? nullptr : tweaks + k; };
  for (; first + Lanes <= std::ssize(ids); first += Lanes) {
    if (!network.apply<Forward, Lanes>(&ids[first], tweak_at(first), size, out + first)) continue;
    // Cycle walking: the network's domain is a little larger than ours, so follow it until it comes back.
    for (Index k = first; k < first + Lanes; ++k) {
      while (out[k] >= size) network.apply<Forward, 1>(out + k, tweak_at(k), size, out + k);
    }
  }
  return first;
}

template <bool Forward>
void permute(const Feistel& network, Index size, support::Ids ids, Index* out, const Index* tweaks) {
  support::vectorised([=] {
    const Feistel local = network;
    Index done = permute_groups<Forward, 64>(local, size, ids, tweaks, out, 0);
    done = permute_groups<Forward, 16>(local, size, ids, tweaks, out, done);
    permute_groups<Forward, 1>(local, size, ids, tweaks, out, done);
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
