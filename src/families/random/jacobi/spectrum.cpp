#include "families/random/jacobi/spectrum.hpp"

#include "random/stream.hpp"

namespace qpforge::detail::families {

ImplicitVector named_spectrum(Spectrum shape, Index count, double least, double most, std::uint64_t seed) {
  const auto between_ends = [=](auto inner) -> ImplicitVector {
    return [=](support::Ids ids) {
      return support::map_ids(ids, [=](Index k) {
        const double free = inner(k);
        const double capped = free < most && k != count - 1 ? free : most;
        return capped > least && k != 0 ? capped : least;
      });
    };
  };
  const double step = 1 / static_cast<double>(std::max<Index>(1, count - 1));
  const double log_ratio = random::portable::log(most / least);
  const random::Stream stream(seed, random::Purpose::eigenvalues);
  switch (shape) {
    case Spectrum::linear:
      return between_ends(
          [least, rise = (most - least) * step](Index k) { return least + rise * random::portable::to_double(k); });
    case Spectrum::geometric:
      return between_ends(
          [=](Index k) { return least * random::portable::exp(log_ratio * (step * random::portable::to_double(k))); });
    case Spectrum::log_uniform:
      return between_ends([=](Index k) { return least * random::portable::exp(log_ratio * stream.uniform(k)); });
    case Spectrum::clustered:
      // Half of the eigenvalues lie at each end, within a relative distance of a thousandth.
      return between_ends([=](Index k) {
        const double offset = 1e-3 * stream.uniform(k);
        return 2 * k < count ? least * (1 + offset) : most * (1 - offset);
      });
    case Spectrum::one_large:
      return between_ends([least](Index) { return least; });
    case Spectrum::one_small:
      break;
  }
  return between_ends([most](Index) { return most; });
}

}  // namespace qpforge::detail::families
