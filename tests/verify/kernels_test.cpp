#include <bit>
#include <cmath>
#include <limits>
#include <random>
#include <tuple>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "verify/fingerprint.hpp"
#include "verify/residual.hpp"
#include "verify/sums.hpp"

namespace {

namespace verify = qpforge::detail::verify;
using qpforge::Index;

// Draws random numbers, of which a third are zeros. The others have all their bits, either sign, and exponents from
// `lowest` to `highest`.
std::vector<double> scattered_numbers(std::uint64_t seed, int lowest, int highest) {
  std::mt19937_64 bits(seed);
  std::vector<double> numbers(2500);
  for (double& number : numbers) {
    const auto mantissa = static_cast<double>(static_cast<std::int64_t>(bits())) * 0x1p-63;
    const int exponent = lowest + static_cast<int>(bits() % (highest - lowest + 1));
    number = bits() % 3 == 0 ? 0 : std::ldexp(mantissa, exponent);
  }
  return numbers;
}

}  // namespace

TEST_CASE("a fingerprint is zero if terms of any size cancel, and not if one is off by its last bit") {
  const qpforge::detail::parallel::Communicator alone;
  for (const auto& [lowest, highest] : {std::pair{0, 0}, {-70, 70}, {-1074, -1000}, {-1074, 900}}) {
    std::vector<double> terms = scattered_numbers(1, lowest, highest);
    verify::Fingerprint others;
    // Each term is subtracted alone and in two pieces, so that no two terms that cancel share a grid.
    for (Index k = 0; k < std::ssize(terms); ++k) {
      const auto leading = std::bit_cast<double>(std::bit_cast<std::uint64_t>(terms[k]) >> 20 << 20);
      for (const double piece : {-leading, leading - terms[k]}) others.add(k, {&piece, 1});
    }
    const auto cancels = [&] {
      verify::Fingerprint sum = others;
      sum.add(0, terms);
      return sum.is_zero(alone);
    };
    CHECK(cancels());
    for (const Index k : {0, 1, 1023, 1024, 2499}) {
      const double before = std::exchange(terms[k], std::nextafter(terms[k], 1.0));
      CHECK(!cancels());
      terms[k] = before;
    }
    terms[7] = std::numeric_limits<double>::infinity();
    CHECK(!cancels());
  }
}

TEST_CASE("products give the same total all at once as one by one") {
  const std::vector<double> a = scattered_numbers(2, -30, 30);
  const std::vector<double> b = scattered_numbers(3, -30, 30);
  verify::Total singly;
  verify::Total together;
  for (std::size_t k = 0; k < a.size(); ++k) singly.add_product(a[k], b[k]);
  together.add_products(a.data(), b);
  CHECK(together.size() == singly.size());
  // Only the products' rounding errors are left.
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (verify::Total* total : {&singly, &together}) total->add(-a[k] * b[k]);
  }
  CHECK(together.value() == singly.value());
}

TEST_CASE("violations give the same residual in batches as one by one") {
  std::vector<double> violations = scattered_numbers(4, -9, 9);
  std::vector<double> sizes = scattered_numbers(5, -9, 9);
  for (double& violation : violations) violation = std::abs(violation);
  for (double& size : sizes) size = std::abs(size) + 1e-6;
  violations[2400] = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> errors = scattered_numbers(6, -9, 9);
  for (double& error : errors) error = std::abs(error);
  verify::Residual singly;
  verify::Residual batched;
  const auto state = [](const verify::Residual& residual) {
    return std::tuple(residual.absolute.value, residual.absolute.place.code, residual.componentwise.value,
                      residual.componentwise.place.code, residual.scale, residual.mixed, residual.error,
                      residual.componentwise_error_bound);
  };
  for (Index first = 0; first < std::ssize(sizes); first += 20) {
    for (Index k = first; k < first + 20; ++k) singly.add(violations[k], sizes[k], {k}, errors[k]);
    batched.add_all(&violations[first], &sizes[first], &errors[first], 20, {first});
    REQUIRE(state(batched) == state(singly));
  }
}

TEMPLATE_TEST_CASE("a sum is within its own bound of the exact one", "", verify::RoundedSum, verify::AccurateSum) {
  for (const int octaves : {0, 30, 400}) {
    const std::vector<double> a = scattered_numbers(7, -octaves, octaves);
    const std::vector<double> b = scattered_numbers(8, -octaves, octaves);
    // All products but the smallest cancel, and the sum is formed in two pieces.
    const auto term = [&](Index k) { return TestType::product(a[k], b[k]); };
    TestType sum = TestType::of(std::ssize(a), term);
    TestType negated{};
    verify::Total exact;
    for (Index k = std::ssize(a) - 1; k >= 0; --k) {
      if (std::abs(a[k] * b[k]) < 0x1p-4) {
        exact.add_product(a[k], b[k]);
      } else {
        negated.add(TestType::product(-a[k], b[k]));
      }
    }
    sum.add(negated);
    const verify::Estimate found = sum.estimate(verify::Rounding::inexact);
    CHECK(std::abs(found.value - exact.value()) <= found.error + 0x1p-52 * std::abs(found.value));
    CHECK(found.error <= (std::is_same_v<TestType, verify::RoundedSum> ? 1e-12 : 1e-50) * found.size);
  }
}
