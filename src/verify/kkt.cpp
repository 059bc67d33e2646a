#include "verify/kkt.hpp"

#include "verify/products.hpp"

namespace qpforge {
namespace {

void count_state(Activity& activity, double multiplier, bool tight) {
  const Index active = multiplier != 0 ? 1 : 0;
  const Index weakly_active = (1 - active) & (tight ? 1 : 0);
  activity.active += active;
  activity.weakly_active += weakly_active;
  activity.inactive += 1 - active - weakly_active;
}

void combine_activity(Activity& activity, const Communicator& ranks) {
  std::array counts{activity.active, activity.weakly_active, activity.inactive};
  ranks.sum(counts);
  activity = {counts[0], counts[1], counts[2]};
}

// A z of this sign trades a stationarity residual for a gap of |z| times the distance, so it pays within distance 1.
double fitting_z(double gradient, double x, double lb, double ub) {
  return std::abs(x - (gradient > 0 ? lb : ub)) < 1 ? -gradient : 0;
}

// The gap is summed as xᵀ(Qx + p + Aᵀλ + z) - λᵀ(Ax - b) - zᵀ(x - bound), whose terms are small near an optimum.
class KktScan {
 public:
  KktScan(Scan& scan, const Point& point)
      : scan_(scan),
        point_(point),
        lambda_(or_constant(point.lambda, 0)),
        x_(spread(scan, scan.description().n, point.x)),
        gradient_(scan.description().n, scan.ranks()),
        row_values_(scan.description().m, scan.ranks()) {}

  KktMeasures measure(double tightness, Onlookers onlookers) {
    {
      TransposedProduct q_x(scan_, point_.x, gradient_);
      scan_.walk(matrix_q, {onlookers.of_q, &q_x});
    }
    measure_objective();
    {
      TransposedProduct a_lambda(scan_, lambda_, gradient_);
      Product a_x(scan_, x_, row_values_);
      scan_.walk(matrix_a, {onlookers.of_a, point_.lambda ? &a_lambda : nullptr, &a_x});
    }
    measure_variables();
    measure_rows(tightness);
    combine();
    return found_;
  }

 private:
  void measure_objective() {
    scan_.for_each_entry(scan_.description().n, {scan_.vector(Dataset::p)}, [&](Index, Index slot, double p) {
      const double x = x_[slot];
      Sum& gradient = gradient_[slot];
      objective_.add(x * gradient.value / 2);
      objective_.add(x * p);
      found_.objective_size += std::abs(x) * (gradient.size / 2 + std::abs(p));
      gradient.add(p);
      found_.gap_size += std::abs(x) * gradient.size;
    });
  }

  void measure_variables() {
    const auto measure = [&](Index j, Index slot, double given_z, double lb, double ub) {
      const double x = x_[slot];
      Sum gradient = gradient_[slot];
      if (std::isfinite(lb) || std::isfinite(ub) || given_z != 0) {
        const double z = point_.z ? given_z : fitting_z(gradient.value, x, lb, ub);
        gradient.add(z);
        measure_bound(j, x, z, lb, ub);
      }
      found_.stationarity.add(std::abs(gradient.value), gradient.size, Place::variable(j));
      found_.gap += x * gradient.value;
    };
    scan_.for_each_entry(scan_.description().n, {or_constant(point_.z, 0), scan_.lower_bounds(), scan_.upper_bounds()},
                         measure);
  }

  void measure_bound(Index j, double x, double z, double lb, double ub) {
    add_bound_violation(found_.feasibility, j, x, lb, ub);
    count_state(found_.bounds, z, x == lb || x == ub);
    const double pressed = z < 0 ? lb : ub;
    const bool exists = std::isfinite(pressed);
    found_.sign.add(exists ? 0 : std::abs(z), std::abs(z), Place::variable(j));
    const double bound = exists ? pressed : 0;
    if (exists) {
      const double size = std::abs(z) * (std::abs(x) + std::abs(bound));
      found_.complementarity.add(std::abs(z * (x - bound)), size, Place::variable(j));
    }
    found_.gap -= z * (x - bound);
    found_.gap_size += std::abs(z * bound);
  }

  void measure_rows(double tightness) {
    const Index equalities = scan_.description().equalities;
    const auto measure = [&](Index i, Index slot, double b, double lambda) {
      Sum excess = row_values_[slot];
      excess.add(-b);
      const bool equality = i < equalities;
      found_.feasibility.add(row_violation(excess.value, equality), excess.size, Place::row(i));
      found_.sign.add(equality ? 0 : std::max(-lambda, 0.0), std::abs(lambda), Place::row(i));
      found_.gap -= lambda * excess.value;
      found_.gap_size += std::abs(lambda * b);
      if (equality) return;
      found_.complementarity.add(std::abs(lambda * excess.value), std::abs(lambda) * excess.size, Place::row(i));
      count_state(found_.inequalities, lambda, -excess.value <= tightness * excess.size);
    };
    scan_.for_each_entry(scan_.description().m, {scan_.vector(Dataset::b), lambda_}, measure);
  }

  void combine() {
    const Communicator& ranks = scan_.ranks();
    for (Residual* residual : {&found_.stationarity, &found_.feasibility, &found_.sign, &found_.complementarity}) {
      residual->combine(ranks);
    }
    found_.complementarity.scale = found_.feasibility.scale * found_.sign.scale;
    objective_.combine(ranks);
    found_.objective = objective_.value();
    for (double* sum : {&found_.objective_size, &found_.gap, &found_.gap_size}) ranks.sum({sum, 1});
    combine_activity(found_.inequalities, ranks);
    combine_activity(found_.bounds, ranks);
  }

  Scan& scan_;
  const Point& point_;
  VectorReader lambda_;
  SpreadVector<double> x_;
  Sums gradient_;
  Sums row_values_;
  Total objective_;
  KktMeasures found_;
};

}  // namespace

KktMeasures measure_kkt(Scan& scan, const Point& point, double tightness, Onlookers onlookers) {
  return KktScan(scan, point).measure(tightness, onlookers);
}

}  // namespace qpforge
