#include "formats/write/number_text.hpp"

#include <limits>

#include "formats/name_index.hpp"
#include "random/stream.hpp"
#include "support/catch.hpp"

namespace qpforge::detail::formats {
namespace {

template <class Number, class Write>
void require_text_of_to_chars(Number number, Write write) {
  std::array<char, number_room> ours{};
  std::array<char, number_room> theirs{};
  const std::string_view found(ours.data(), write(ours.data(), number));
  const std::string_view due(theirs.data(), std::to_chars(theirs.data(), theirs.data() + theirs.size(), number).ptr);
  if (found != due) REQUIRE(found == due);
}

}  // namespace

TEST_CASE("numbers are written as std::to_chars writes them") {
  const random::Stream stream(1, random::Purpose::structure);
  RecentNumbers recent;
  const auto with_neighbours = [&](double value) {
    for (const double near : {value, -value, std::nextafter(value, 0.0), std::nextafter(value, HUGE_VAL), value})
      require_text_of_to_chars(near, [&](char* out, double number) { return recent.write(out, number); });
  };
  for (const double special : {0.0, HUGE_VAL, std::numeric_limits<double>::max()}) with_neighbours(special);
  for (int power = -1074; power < 1024; ++power) with_neighbours(std::ldexp(1, power));
  for (const std::uint64_t power : powers_of_ten) {
    for (const std::uint64_t whole : {power - 1, power, power + 1, power + power / 2})
      require_text_of_to_chars(whole, [](char* out, std::uint64_t number) { return write_whole_number(out, number); });
    with_neighbours(static_cast<double>(power));
    with_neighbours(1 / static_cast<double>(power));
  }
  for (int k = 0; k < 100'000; ++k) {
    const auto digits = static_cast<double>(stream.below(k, Index{2} << k % 53));
    with_neighbours(std::ldexp(digits, -(k % 67)));
    with_neighbours(digits / static_cast<double>(powers_of_ten[k % powers_of_ten.size()]));
  }
  SUCCEED();
}

TEST_CASE("names are found whether or not they count up") {
  using List = std::vector<std::string>;
  const List strangers{"", "x", "x7", "x011", "x09", "x0008", "y8", "x+9", "x8 ", "x99999999999999999999999", "3"};
  for (const List& names : {List{"x8", "x9", "x10", "x11"}, List{"x008", "x009", "x010"}, List{"x8", "x9", "x010"},
                            List{"x10", "x11", "x9"}, List{"x98", "x99", "x100", "a", "x101"}, List{"1", "2", "03"},
                            List{"a", "a0", "a1"}, List{"x12345678901234567890", "x12345678901234567891"}}) {
    NameIndex index;
    for (const std::string& name : names) {
      REQUIRE_FALSE(index.find(name));
      REQUIRE(index.add(name));
      for (Index k = 0; k < index.size(); ++k) REQUIRE(index.find(names[k]) == k);
      for (const std::string& stranger : strangers) REQUIRE_FALSE(index.find(stranger));
    }
    for (const std::string& name : names) REQUIRE_FALSE(index.add(name));
    const List released = std::move(index).release();
    REQUIRE(released == names);
  }
}

}  // namespace qpforge::detail::formats
