#include "families/random/answer/point.hpp"

namespace qpforge::detail::families {
namespace {

/// The paper's x, whose entries are 0 or 1 at random. The loop is tuned, since every entry of Q and A needs an entry of
/// x.
support::Numbers toss_coins(const random::Stream& stream, support::Ids ids) {
  support::Numbers sides(ids.size());
  support::run_vectorised([stream, in = ids.data(), count = std::ssize(ids), out = sides.data()] {
    constexpr Index lanes = 64;
    const auto side = [](std::uint64_t bits) { return static_cast<Index>(bits) < 0 ? 1.0 : 0.0; };
    Index first = 0;
    for (; first + lanes <= count; first += lanes) {
      std::uint64_t words[lanes];
#pragma omp simd
      for (Index k = 0; k < lanes; ++k) words[k] = in[first + k];
      stream.turn_into_bits(words);
      for (Index k = 0; k < lanes; ++k) out[first + k] = side(words[k]);
    }
    for (; first < count; ++first) out[first] = side(stream.bits(in[first]));
  });
  return sides;
}

}  // namespace

Point::Point(const RandomOptions& options, const Bounds& bounds) {
  const random::Stream stream(options.seed, random::Purpose::optimum);
  if (!options.x.empty()) {
    at = implicit_vector_of(options.x);
    magnitude = Magnitude::of(options.x);
  } else if (options.real_optimum) {
    at = [stream](support::Ids ids) {
      return support::map_ids(ids, [stream](Index j) { return stream.signed_real(j, answer_digits); });
    };
    magnitude = {1.5, random::portable::power_of_two(-answer_digits)};
  } else {
    at = [stream](support::Ids ids) { return toss_coins(stream, ids); };
    magnitude = zero_or_one;
  }
  if (options.drift.is_on()) {
    at = [drawn = at, drift = options.drift](support::Ids ids) {
      return drawn(support::map_ids(ids, [drift](Index j) { return static_cast<Index>(j + drift.redraw_offset(j)); }));
    };
  }
  if (options.bound_kind == BoundKind::around && options.x_unit == 1) return;
  at = [drawn = at, &bounds, unit = options.x_unit](support::Ids ids) {
    support::Numbers x = drawn(ids);
    bounds.place(ids, x);
    for (double& entry : x) entry *= unit;
    return x;
  };
  magnitude = Magnitude::of(options.x_unit) * bounds.placed_magnitude(magnitude);
}

}  // namespace qpforge::detail::families
