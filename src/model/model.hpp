#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/block.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/recipe.hpp"

namespace qpforge::detail::model {

/// What is known of an instance before any of it is generated.
struct Outline {
  Index n = 0;
  Index m = 0;
  Index equalities = 0;
  bool has_bounds = false;  ///< lb and ub, and z at an optimum.
  bool has_eigenvalues = false;
  Claims claims;  ///< Of an optimal instance, all but the objective: that is the sum of the variable blocks' sums.
  std::string recipe;
  std::vector<std::string> warnings;
};

/// An instance as a pure function of its recipe: any part of it, in any order, always with the same bits.
/// An optimal instance has x and lambda, an infeasible one only a ray, an unbounded one x and a ray.
/// It keeps scratch space, so each thread needs its own.
class Model {
 public:
  /// Throws InputError for a bad recipe.
  explicit Model(const Recipe& recipe);
  ~Model();

  const Outline& outline() const;
  /// The variables in order, then the rows of A in order. None is empty.
  std::vector<Stretch> stretches() const;

  /// The number of matrix entries in any range of a stretch's items. Cheaper than fill().
  Index count(const Stretch& stretch, Range items);
  void fill(const Stretch& stretch, Range items, Block& block);
  /// Gives the dense row's one entry of b, lambda and ray, from the sum of all its blocks' sums.
  void finish_dense_row(const Stretch& stretch, const support::ExactSum& product, Block& block);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace qpforge::detail::model
