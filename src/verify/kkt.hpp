#pragma once

#include "verify/excess.hpp"
#include "verify/residual.hpp"

namespace qpforge::detail::verify {

/// Further consumers of the rows of Q and A, which share a walk instead of reading the matrices again.
struct RowObservers {
  BlockConsumer* of_q = nullptr;
  BlockConsumer* of_a = nullptr;
};

/// A missing lambda is zeros. A missing z is chosen to fit: it takes up the gradient at variables near a bound.
struct Point {
  VectorReader x;
  VectorReader lambda;
  VectorReader z;
};

/// The duality gap is xᵀ(Qx + p + Aᵀλ + z) - λᵀ(Ax - side) - zᵀ(x - bound), whose terms are small near an optimum.
struct Gap {
  double value = 0;  ///< xᵀQx + pᵀx, plus λ and z times the finite sides that they press on.
  double size = 0;   ///< The magnitudes of the terms of that longer sum.
  double error = 0;
  double uncancelled = 0;  ///< The magnitudes of the small terms, so that none offsets another.
  /// Each multiplier times the slack at the side that it presses on, beyond the slack that counts as none.
  double slackness = 0;
};

struct KktMeasures {
  Residual stationarity;
  Residual feasibility;
  Residual sign;
  Residual complementarity;
  Gap gap;
  Activity inequalities;  ///< Counts all rows after the first `equalities`, even those with equal sides.
  Activity bounds;        ///< Counts the variables with any finite bound.

  Total twice_objective;  ///< Without the constant, which could swamp a difference between two points.
  double objective_size = 0;
  double objective_error = 0;
  double objective() const { return twice_objective.value() / 2; }

  // Scales that an answer cannot inflate with terms that cancel.
  double objective_scale = 0;  ///< |xᵀQx| / 2 + |pᵀx|
  double gradient_scale = 0;   ///< The larger of ‖Qx‖∞ and ‖p‖∞.
  double side_scale = 0;       ///< The largest side or bound that x is near.

  double gradient_norm = 0;  ///< ‖Qx + p‖∞
  bool is_final = false;     ///< Summing again more accurately would change nothing.
};

struct RowState {
  Sides sides;
  double value;  ///< (Ax)_i
  Excess excess;
  double lambda;
};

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
  /// A constraint counts as tight if its slack is at most `tight_slack` plus `tight_share` of the size of its terms.
  double tight_share = 0;
  double tight_slack = 0;
  RowObservers observers{};
  KktVisitor* visitor = nullptr;
};

enum class Precision { rounded, accurate };

/// The precision to try first. Accurate sums take a few times the time and memory, which a small problem does not feel.
Precision first_precision(const store::Source& source);

/// Collective. Every figure comes with a bound on its error.
KktMeasures measure_kkt(Scan& scan, const Point& point, Precision precision, const KktOptions& options = {});

}  // namespace qpforge::detail::verify
