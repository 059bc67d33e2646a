#pragma once

#include "families/drift.hpp"
#include "families/memo.hpp"
#include "families/twin/optimum.hpp"

namespace qpforge::detail::families {

/// The optimum of each copy at the recipe's step, before rounding. The first copy at step 0 has the given one.
///
/// A copy's variables that are off their bounds, and all its multipliers together, differ from that by up to 1/16.
/// Along a sequence the weakest active constraints and the nearest inactive ones stand on a ring, half each, and a
/// window of half the ring slides along it. Those in the window are active.
class Copies {
 public:
  /// `original` must outlive this.
  Copies(const Original& original, const ResolvedRecipe& resolved);

  const Constraint& constraint(Index k) const { return optimum_.constraints[k]; }
  const Units& units() const { return units_; }
  bool vary() const { return vary_; }

  State state(Index copy, Index k) const { return is_exchanged(copy, k) ? exchanged_[k] : constraint(k).state; }
  double x(Index copy, Index j) const {
    if (!vary_) return optimum_.x[j];
    if (is_exchanged(copy, j)) return exchanged_x(j);
    return amplitudes_[j] == 0 ? optimum_.x[j] : optimum_.x[j] + amplitudes_[j] * offset(copy, j);
  }
  /// x() of some variables of a copy, in a form that vectorises.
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

  /// Over all copies and steps. Where nothing varies, these are the magnitudes themselves.
  double largest_x(Index j) const;
  double largest_multiplier(Index k) const;

 private:
  void arrange_ring(double drift);
  bool is_on_ring(Index k) const { return !places_.empty() && places_[k] >= 0; }
  bool is_exchanged(Index copy, Index k) const {
    if (!is_on_ring(k)) return false;
    const Index behind = places_[k] - drift_.whole(slide_, copy);
    return ((behind < 0 ? behind + 2 * window_ : behind) < window_) != (places_[k] < window_);
  }
  double exchanged_x(Index j) const {
    return constraint(j).near_side() - constraint(j).outwards() * exchanged_[j].slack;
  }
  /// From -1 to 1. Item n is for the multipliers.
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
  std::vector<Index> places_;     ///< On the ring, or -1. Empty at step 0.
  std::vector<State> exchanged_;  ///< What a constraint has once it has left the active set, or joined it.
};

}  // namespace qpforge::detail::families
