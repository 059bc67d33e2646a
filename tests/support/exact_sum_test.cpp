#include "support/exact_sum.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <vector>

#include "random/stream.hpp"

namespace qpforge::detail {
namespace {

TEST_CASE("an exact sum keeps what rounding would lose") {
  std::vector<double> terms{1e300, 0x1p-1074, 3, -1e300, -3};
  support::ExactSum sum;
  sum.add_all(terms);
  CHECK(sum.value() == 0x1p-1074);
}

TEST_CASE("terms added at once give the digits of terms added one by one") {
  const int count = GENERATE(0, 1, 7, 4095, 4096);
  const auto [lowest, octaves] =
      GENERATE(std::pair(0, 1), std::pair(-30, 60), std::pair(-1074, 70), std::pair(-1000, 2000));
  const bool one_sign = GENERATE(false, true);
  const random::Stream stream(count, random::Purpose::optimum, octaves);
  std::vector<double> terms(count);
  support::ExactSum one_by_one;
  for (int k = 0; k < count; ++k) {
    const double size = std::ldexp(1 + stream.uniform(k), lowest + static_cast<int>(stream.below(count + k, octaves)));
    one_by_one.add(terms[k] = one_sign || k % 3 == 0 ? -size : size);
  }
  support::ExactSum at_once;
  at_once.add_all(terms);
  CHECK(at_once.digits() == one_by_one.digits());
}

}  // namespace
}  // namespace qpforge::detail
