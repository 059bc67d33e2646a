#include "text/number.hpp"
#include "support/catch.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <random>

using namespace qpforge;
using namespace qpforge::detail;

TEST_CASE("reals are read in the spellings of people, C and Fortran") {
  const std::vector<std::pair<std::string, double>> cases{
      {"1", 1},        {"+1.5", 1.5},         {"-.5", -0.5},      {"5.", 5},           {"1e3", 1000},
      {"1E-3", 1e-3},  {"1.0D+00", 1},        {"-2.5d-1", -0.25}, {"1_000.5", 1000.5}, {"0.1-100", 0.1e-100},
      {"\u22122", -2}, {"5e-324", 0x1p-1074}, {"+.5e+1", 5},      {"007", 7}};
  for (const auto& [text, value] : cases) {
    INFO(text);
    CHECK(text::parse_real(text) == value);
  }
}

TEST_CASE("what is not wholly a finite number is refused") {
  for (const char* text : {"",
                           "+",
                           ".",
                           "e5",
                           "1e",
                           "1e+",
                           "1 ",
                           " 1",
                           "1,5",
                           "nan",
                           "-inf",
                           "Infinity",
                           "1e999",
                           "_1",
                           "1_",
                           "1__0",
                           "+-1",
                           "0x10",
                           "1.2.3",
                           "2020-123",
                           "1.5-2",
                           "1f",
                           "1e99999999999999999999"}) {
    INFO(text);
    CHECK_FALSE(text::parse_real(text));
    CHECK_FALSE(text::parse_integer(text));
  }
}

TEST_CASE("every double comes back with its bits") {
  std::mt19937_64 bits(1);
  for (int trial = 0; trial < 5000; ++trial) {
    const auto value = std::bit_cast<double>(bits());
    if (!std::isfinite(value)) continue;
    std::string fortran = fmt::format("{:+.16E}", value);
    fortran[fortran.find('E')] = 'D';
    REQUIRE(text::parse_real(fmt::format("{}", value)) == value);
    REQUIRE(text::parse_real(fortran) == value);
  }
  CHECK(std::signbit(text::parse_real("-0").value_or(0)));
}

TEST_CASE("integers are exact, and never pass through a double") {
  const std::vector<std::pair<std::string, Index>> cases{{"1e9", 1'000'000'000},
                                                         {"2.5e6", 2'500'000},
                                                         {"1_000_000", 1'000'000},
                                                         {"-3", -3},
                                                         {"+3.0", 3},
                                                         {"1200e-2", 12},
                                                         {"0.05e2", 5},
                                                         {"0e999", 0},
                                                         {"9007199254740993", 9'007'199'254'740'993},
                                                         {"9.223372036854775807e18", INT64_MAX},
                                                         {"-9223372036854775808", INT64_MIN}};
  for (const auto& [text, value] : cases) {
    INFO(text);
    CHECK(text::parse_integer(text) == value);
  }
  for (const char* text : {"1.5", "1e-1", "1e19", "9223372036854775808", "1.00000000000000000001", "1e2000000000"}) {
    INFO(text);
    CHECK_FALSE(text::parse_integer(text));
  }
}
