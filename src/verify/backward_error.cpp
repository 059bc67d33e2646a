#include "verify/backward_error.hpp"

namespace qpforge::detail::verify {
namespace {

double find_largest_entry(Scan& scan, const VectorReader& vector, Index length) {
  double largest = 0;
  scan.for_each_entry(length, {vector},
                      [&](Index, Index, double entry) { largest = std::max(largest, std::abs(entry)); });
  scan.ranks().max({&largest, 1});
  return largest;
}

VectorReader without_entries_up_to(double noise, const VectorReader& vector) {
  if (!vector) return {};
  return [noise, vector](Index first, std::span<double> part) {
    vector(first, part);
    for (double& entry : part) entry = std::abs(entry) <= noise ? 0 : entry;
  };
}

}  // namespace

double componentwise_backward_error(const KktMeasures& found) {
  double largest = 0;
  for (const Residual* residual : {&found.stationarity, &found.feasibility, &found.sign, &found.complementarity}) {
    largest = std::max(largest, residual->componentwise.value + residual->componentwise_error_bound);
  }
  return largest;
}

KktMeasures measure_without_noise(Scan& scan, const Point& point, const KktMeasures& found, double enough) {
  if (componentwise_backward_error(found) <= enough) return found;
  const double largest_x = find_largest_entry(scan, point.x, scan.description().n);
  KktMeasures best = found;
  for (const auto& [level, floor] : {std::pair{1e-15, 0.0}, {1e-12, 1e-12}, {1e-9, 1e-12}, {1e-6, 1e-12}}) {
    const double multiplier_noise = level * found.sign.scale + floor;
    const Point cleared{without_entries_up_to(level * largest_x + floor, point.x),
                        without_entries_up_to(multiplier_noise, point.lambda),
                        without_entries_up_to(multiplier_noise, point.z)};
    scan.begin_phase("clearing noise", 1, 1);
    const KktMeasures next = measure_kkt(scan, cleared, Precision::accurate);
    if (componentwise_backward_error(next) < componentwise_backward_error(best)) best = next;
    if (componentwise_backward_error(best) <= enough) break;
  }
  return best;
}

}  // namespace qpforge::detail::verify
