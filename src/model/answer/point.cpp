#include "model/answer/point.hpp"

#include "model/answer/roles.hpp"

namespace qpforge {

Point::Point(const Recipe& recipe) {
  const Stream stream(*recipe.seed, Purpose::optimum);
  if (recipe.x) {
    at = field_of(*recipe.x);
    magnitude = Magnitude::of(*recipe.x);
  } else if (recipe.optimum == Values::real) {
    at = [stream](Ids ids) { return map_ids(ids, [stream](Index j) { return stream.signed_real(j, answer_digits); }); };
    magnitude = {1.5, portable::power_of_two(-answer_digits)};
  } else {
    at = [stream](Ids ids) {
      return map_ids(ids, [stream](Index j) { return static_cast<Index>(stream.bits(j)) < 0 ? 1.0 : 0.0; });
    };
    magnitude = zero_or_one;
  }
}

}  // namespace qpforge
