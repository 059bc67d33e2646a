#include "support/divisor.hpp"

#include <limits>

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace qpforge::detail {

TEST_CASE("a Divisor divides as the instruction does") {
  const random::Stream stream(1, random::Purpose::structure);
  constexpr Index largest = std::numeric_limits<Index>::max();
  int wrong = 0;
  for (int k = 0; k < 4000; ++k) {
    const Index power = Index{1} << k % 62;
    const Index value = std::max<Index>(1, k < 186 ? power + k / 62 - 1 : stream.below(2 * k, power));
    const support::Divisor divisor(value);
    const Index multiple = (1 + stream.below(2 * k + 1, largest / value)) * value;
    for (const Index dividend : {Index{0}, value - 1, value, multiple - 1, multiple, largest})
      wrong += dividend / divisor == dividend / value && dividend % divisor == dividend % value ? 0 : 1;
  }
  CHECK(wrong == 0);
}

}  // namespace qpforge::detail
