#pragma once

#include "verify/excess.hpp"
#include "verify/residual.hpp"

namespace qpforge::detail::verify {

/// Further consumers of the rows of Q and A, which share a walk instead of reading the matrices again.
struct RowObservers {
  BlockConsumer* of_q = nullptr;
  BlockConsumer* of_a = nullptr;
};

/// A primal-dual point. A missing lambda stands for zeros. A missing z is fitted: it cancels the gradient at variables
/// near a bound.
struct Point {
  VectorReader x;
  VectorReader lambda;
  VectorReader z;
};

/// The duality gap is xᵀ(Qx + p + Aᵀλ + z) - λᵀ(Ax - side) - zᵀ(x - bound), whose terms are small near an optimum.
struct Gap {
  double value = 0;        ///< xᵀQx + pᵀx, plus λ and z times the finite sides that they press on.
  double size = 0;         ///< The sum of the magnitudes of the terms that the formula for `value` has.
  double error = 0;        ///< A bound on the error of `value`.
  double uncancelled = 0;  ///< The sum of the magnitudes of the small terms, so that none offsets another.
  /// The sum of each multiplier times the slack at the side that it presses on, less the slack that counts as tight.
  double slackness = 0;
};

/// The KKT residuals of a point, its objective and its duality gap.
struct KktMeasures {
  Residual stationarity;     ///< Qx + p + Aᵀλ + z
  Residual feasibility;      ///< The violations of rows and bounds.
  Residual sign;             ///< The multipliers that press on an absent side.
  Residual complementarity;  ///< Each multiplier times the distance from its side.
  Gap gap;
  Activity inequalities;  ///< The states of all rows after the first `equalities`, even those with equal sides.
  Activity bounds;        ///< The states of the variables with any finite bound.

  /// xᵀQx + 2pᵀx. The constant is left out, since it could swamp a difference between two points.
  Total twice_objective;
  double objective_size = 0;   ///< The sum of the magnitudes of the objective's terms.
  double objective_error = 0;  ///< A bound on the error of objective().
  double objective() const { return twice_objective.value() / 2; }

  // An answer cannot inflate the next three scales with terms that cancel.
  double objective_scale = 0;  ///< |xᵀQx| / 2 + |pᵀx|
  double gradient_scale = 0;   ///< The larger of ‖Qx‖∞ and ‖p‖∞.
  double side_scale = 0;       ///< The largest side or bound that x is near.

  double gradient_norm = 0;  ///< ‖Qx + p‖∞
  bool is_final = false;     ///< Summing again more accurately would change nothing.
};

/// One row of A at the point.
struct RowState {
  Sides sides;
  double value;  ///< (Ax)_i
  Excess excess;
  double lambda;
};

/// One variable at the point.
struct VariableState {
  Sides bounds;
  double x;
  double z;
  Estimate residual;  ///< (Qx + p + Aᵀλ + z)_j
};

/// Sees this rank's rows and variables, for figures that KktMeasures does not hold.
class KktVisitor {
 public:
  virtual ~KktVisitor() = default;
  virtual void visit(const RowState& row) = 0;
  virtual void visit(const VariableState& variable) = 0;
};

struct KktOptions {
  /// A constraint counts as tight if its slack is at most `tight_slack` plus `tight_relative` times the size of its
  /// terms.
  double tight_relative = 0;
  double tight_slack = 0;
  RowObservers observers{};
  KktVisitor* visitor = nullptr;
};

/// Whether sums are formed as RoundedSum or as AccurateSum.
enum class Precision { rounded, accurate };

/// The precision to try first. Accurate sums take a few times the time and memory, so only a small problem starts with
/// them.
Precision first_precision(const store::Source& source);

/// Collective. Measures the KKT residuals of a point, in one walk over Q and one over A. Every figure comes with a
/// bound on its error.
KktMeasures measure_kkt(Scan& scan, const Point& point, Precision precision, const KktOptions& options = {});

}  // namespace qpforge::detail::verify
