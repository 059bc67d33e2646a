#pragma once

#include "families/drift.hpp"
#include "families/memo.hpp"
#include "families/twin/optimum.hpp"

namespace qpforge::detail::families {

/// The optimum of each copy of a twin at the recipe's step, before rounding. The first copy at step 0 has the optimum
/// that was drawn, or found near the user's answer.
///
/// Other copies and steps vary it by up to 1/16: each variable that is off its bounds on its own, and all multipliers
/// by one common factor. Along a sequence the active set changes too. The active constraints with the smallest
/// multipliers fill one half of a ring, and the inactive ones with the smallest slacks the other. A window of half the
/// ring slides along it, and the constraints in the window are active.
///
/// The index k numbers the bounds and then the rows, as in Original.
class Copies {
 public:
  /// `original` must outlive this object.
  Copies(const Original& original, const ResolvedRecipe& resolved);

  const Constraint& constraint(Index k) const { return optimum_.constraints[k]; }
  const Units& units() const { return units_; }
  /// Whether the optimum varies, because there are several copies or because the sequence has moved on from step 0.
  bool vary() const { return vary_; }

  State state(Index copy, Index k) const { return is_exchanged(copy, k) ? exchanged_[k] : constraint(k).state; }
  double x(Index copy, Index j) const {
    if (!vary_) return optimum_.x[j];
    if (is_exchanged(copy, j)) return exchanged_x(j);
    return amplitudes_[j] == 0 ? optimum_.x[j] : optimum_.x[j] + amplitudes_[j] * offset(copy, j);
  }
  /// Writes x() for a range of a copy's variables, in a form that vectorises.
  void fill_x(Index copy, Range variables, double* out) const {
    if (!vary_ || !places_.empty()) {
      for (Index j = variables.begin; j < variables.end; ++j) *out++ = x(copy, j);
      return;
    }
#pragma omp simd
    for (Index j = variables.begin; j < variables.end; ++j)
      out[j - variables.begin] = optimum_.x[j] + amplitudes_[j] * offset(copy, j);
  }
  double multiplier(Index copy, Index k) const {
    const double own = state(copy, k).multiplier;
    return vary_ && own != 0 ? own * multiplier_factors_(copy, [&] { return 1 + offset(copy, n_) / 16; }) : own;
  }

  /// Bounds on |x_j| and on the magnitude of multiplier k, over all copies and steps. If nothing varies, they are the
  /// magnitudes themselves.
  double largest_x(Index j) const;
  double largest_multiplier(Index k) const;

 private:
  void arrange_ring(double drift);
  bool is_on_ring(Index k) const { return !places_.empty() && places_[k] >= 0; }
  /// Whether constraint k has left the active set or joined it since step 0.
  bool is_exchanged(Index copy, Index k) const {
    if (!is_on_ring(k)) return false;
    const Index behind = places_[k] - drift_.round_dithered(slide_, copy);
    return ((behind < 0 ? behind + 2 * window_ : behind) < window_) != (places_[k] < window_);
  }
  double exchanged_x(Index j) const {
    return constraint(j).near_side() - constraint(j).outwards() * exchanged_[j].slack;
  }
  /// The random variation of variable `item` in a copy, from -1 to 1. Item n varies the multipliers.
  double offset(Index copy, Index item) const {
    return Drift::triangle(phases_.uniform(copy * (n_ + 1) + item) + drift_.time()) - first_offsets_[item];
  }

  Index n_;
  Optimum optimum_;
  Units units_;
  Drift drift_;
  bool vary_;
  random::Stream phases_;
  Doubles amplitudes_;
  Doubles first_offsets_;
  Memo<double> multiplier_factors_{1};
  Index window_ = 0;
  double slide_ = 0;
  std::vector<Index> places_;     ///< Each constraint's place on the ring, or -1 if it has none. Empty at step 0.
  std::vector<State> exchanged_;  ///< Each constraint's state once it has left the active set, or joined it.
};

}  // namespace qpforge::detail::families
