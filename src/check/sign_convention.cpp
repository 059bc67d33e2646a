#include "check/sign_convention.hpp"

#include <fmt/core.h>

namespace qpforge {
namespace {

struct Convention {
  const char* negated;
  Range rows;
  bool bounds;
};

VectorReader negated_in(const VectorReader& vector, Range range) {
  if (!vector) return {};
  return [vector, range](Index first, std::span<double> part) {
    vector(first, part);
    for (Index k = 0; k < std::ssize(part); ++k) part[k] = range.contains(first + k) ? -part[k] : part[k];
  };
}

double misfit(const KktMeasures& found) {
  return std::max(found.stationarity.absolute.value, found.sign.absolute.value);
}

}  // namespace

std::optional<std::string> sign_convention_hint(Scan& scan, const Point& point, const KktMeasures& as_given) {
  const Description& instance = scan.description();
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
    const Point other{point.x, negated_in(point.lambda, rows), negated_in(point.z, {0, bounds ? instance.n : 0})};
    const KktMeasures found = measure_kkt(scan, other, 0);
    if (!(misfit(found) < misfit(as_given) / 20)) continue;
    return fmt::format(
        "the multipliers seem to follow the opposite sign convention: with {} negated, the dual residual is {:.3g}. "
        "Here Qx + p + A'lambda + z = 0, with lambda >= 0 on inequalities and z <= 0 at a lower bound",
        negated, found.stationarity.absolute.value);
  }
  return std::nullopt;
}

}  // namespace qpforge
