#pragma once

#include "assembly/forecast.hpp"
#include "assembly/scaling.hpp"

namespace qpforge::detail::assembly {

/// What is known of an instance before any of it is generated. An optimal value is not: it is a sum over the batches.
struct InstanceFacts : families::Dimensions, families::Guarantees {
  std::string recipe;
};

/// A family's Q and A, with the p and b that make its chosen point optimal, and then scaled. Any part of it can be
/// asked for, in any order, and always has the same bits. It keeps scratch space, so each thread needs its own.
/// An optimal instance has x and lambda, an infeasible one only a ray, an unbounded one x and a ray.
class PlantedProblem {
 public:
  /// Takes the memory that the family's forecast predicts.
  explicit PlantedProblem(SizedFamily sized);
  PlantedProblem(const PlantedProblem&) = delete;

  const InstanceFacts& facts() const { return facts_; }
  /// The variables in order, then the rows of A in order. None is empty.
  std::vector<families::Segment> segments() const { return family_->segments(); }

  /// The number of matrix entries in any range of a segment's items. Cheaper than fill().
  Index count(const families::Segment& segment, Range items);
  void fill(const families::Segment& segment, Range items, families::RowBatch& batch);
  /// Gives the dense row's one entry of each vector, from the sum of all its batches' sums.
  void finish_dense_row(const families::Segment& segment, const support::ExactSum& product, families::RowBatch& batch);

 private:
  void plant_variables(Range variables, families::RowBatch& batch);
  void plant_rows(Range rows, families::RowBatch& batch) const;

  std::unique_ptr<const families::ResolvedRecipe> recipe_;
  std::unique_ptr<families::Family> family_;
  Scaling scaling_;
  families::ImplicitVector x_;
  InstanceFacts facts_;
};

}  // namespace qpforge::detail::assembly
