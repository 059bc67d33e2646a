#include "check/sign_convention.hpp"

#include <fmt/format.h>

namespace qpforge::detail::check {
namespace {

struct Convention {
  const char* negated;
  Range rows;
  bool bounds;
};

double misfit(const verify::KktMeasures& found) {
  return std::max(found.stationarity.absolute.value, found.sign.absolute.value);
}

}  // namespace

verify::VectorReader negate_range(const verify::VectorReader& vector, Range range) {
  if (!vector) return {};
  return [vector, range](Index first, std::span<double> part) {
    vector(first, part);
    for (Index k = 0; k < std::ssize(part); ++k) part[k] = range.contains(first + k) ? -part[k] : part[k];
  };
}

std::optional<std::string> sign_convention_hint(verify::Scan& scan, const verify::Point& point,
                                                const verify::KktMeasures& as_given) {
  const store::Description& instance = scan.description();
  const bool has_lambda = point.lambda && instance.m > 0;
  std::vector<Convention> conventions;
  if (has_lambda) conventions.push_back({"lambda", {0, instance.m}, false});
  if (has_lambda && point.z) conventions.push_back({"lambda and z", {0, instance.m}, true});
  if (point.z) conventions.push_back({"z", {}, true});
  if (has_lambda && instance.equalities > 0 && instance.equalities < instance.m) {
    conventions.push_back({"the equalities' lambda", {0, instance.equalities}, false});
  }
  scan.begin_phase("trying other signs", std::ssize(conventions), std::ssize(conventions));
  for (const auto& [negated, rows, bounds] : conventions) {
    const verify::Point other{point.x, negate_range(point.lambda, rows),
                              negate_range(point.z, {0, bounds ? instance.n : 0})};
    const verify::KktMeasures found = verify::measure_kkt(scan, other, verify::first_precision(scan.source()));
    if (!(misfit(found) < misfit(as_given) / 20)) continue;
    return fmt::format(
        "the multipliers seem to follow the opposite sign convention: with {} negated, the dual residual is {:.3g}. "
        "Here Qx + p + A'lambda + z = 0, with {} and z <= 0 at a lower bound",
        negated, found.stationarity.absolute.value,
        instance.has(store::Dataset::b_lower) ? "lambda >= 0 at a row's upper side, lambda <= 0 at its lower side"
                                              : "lambda >= 0 on inequalities");
  }
  return std::nullopt;
}

}  // namespace qpforge::detail::check
