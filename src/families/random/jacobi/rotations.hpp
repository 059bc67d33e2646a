#pragma once

#include "families/magnitude.hpp"
#include "families/random/jacobi/pairs.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

/// Q = G_last ⋯ G_0 · diag(diagonal) · G_0ᵀ ⋯ G_lastᵀ, where G_l holds the rotations of sweep l.
class Rotations {
 public:
  Rotations(const RotationPlan& plan, Pairing pairing, std::optional<Angle> angle, ImplicitVector diagonal);

  const RotationPlan& plan() const { return plan_; }
  const Pairs& pairs() const { return *pairs_; }
  support::Numbers diagonal(support::Ids ids) const { return diagonal_(ids); }

  /// Writes the two entries that each row i of `ids` has in a sweep's G: `own` is G[i, i], and `other` is G[i, partner
  /// of i].
  void entries(Index sweep, support::Ids ids, const Index* partners, double* own, double* other) const;

 private:
  RotationPlan plan_;
  std::unique_ptr<Pairs> pairs_;
  std::optional<random::portable::Direction> fixed_angle_;
  random::Stream angles_;
  ImplicitVector diagonal_;
};

}  // namespace qpforge::detail::families
