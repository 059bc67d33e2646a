#include "random/permutation.hpp"

namespace qpforge {
namespace {

template <int Rounds, bool Forward, class Tweak>
void permute_with(const Feistel& network, Index size, Ids ids, Index* out, Tweak tweak) {
  Index overshoot = 0;
  vectorised([network, size, ids, out, tweak, result = &overshoot] {
    const Feistel local = network;
    const Index* in = ids.data();
    const Index count = std::ssize(ids);
    Index signs = 0;
#pragma omp simd reduction(| : signs)
    for (Index k = 0; k < count; ++k) {
      const Index image = local.apply<Rounds, Forward>(in[k], tweak(k));
      out[k] = image;
      signs |= size - 1 - image;
    }
    *result = signs;
  });
  if (overshoot >= 0) return;
  // Cycle walking: the network's domain is a little larger than ours, so follow it until it comes back.
  for (Index k = 0; k < std::ssize(ids); ++k) {
    while (out[k] >= size) out[k] = network.apply<Rounds, Forward>(out[k], tweak(k));
  }
}

template <bool Forward>
void permute(const Feistel& network, Index size, Ids ids, Index* out, const Index* tweaks) {
  const auto run = [&](auto tweak) {
    if (network.needs_many_rounds()) return permute_with<Feistel::many_rounds, Forward>(network, size, ids, out, tweak);
    permute_with<Feistel::few_rounds, Forward>(network, size, ids, out, tweak);
  };
  if (tweaks == nullptr) return run([](Index) { return Index{0}; });
  run([tweaks](Index k) { return tweaks[k]; });
}

}  // namespace

void Permutation::forward(Ids ids, Index* out, const Index* tweaks) const {
  permute<true>(network_, size_, ids, out, tweaks);
}

void Permutation::inverse(Ids ids, Index* out, const Index* tweaks) const {
  permute<false>(network_, size_, ids, out, tweaks);
}

}  // namespace qpforge
