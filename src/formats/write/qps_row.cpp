#include "formats/write/qps_row.hpp"

#include <algorithm>
#include <limits>

namespace qpforge::detail::formats {

QpsRow qps_row(support::Sides sides) {
  constexpr double mps_infinity = 1e30;  // MPS has no word for infinity, but all readers take this for it.
  constexpr double largest = std::numeric_limits<double>::max();
  const double low = sides.lower;
  const double high = sides.upper;
  if (sides.is_equality()) return {"E", high};
  if (std::isinf(low)) return {"L", std::isinf(high) ? mps_infinity : high};
  if (std::isinf(high)) return {"G", low};

  // Stating the smaller side leaves any rounding error to the larger one, where it is in the last digit.
  const bool from_below = std::abs(low) < std::abs(high);
  const auto with_range = [=](bool is_g, double range) {
    return is_g ? QpsRow{"G", low, range, low + range == high} : QpsRow{"L", high, range, high - range == low};
  };
  const double width = std::min(high - low, largest);
  for (const double range : {width, std::nextafter(width, 0.0), std::nextafter(width, largest)}) {
    for (const bool is_g : {from_below, !from_below}) {
      if (const QpsRow row = with_range(is_g, range); row.exact) return row;
    }
  }
  return with_range(from_below, width);
}

}  // namespace qpforge::detail::formats
