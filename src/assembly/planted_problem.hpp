#pragma once

#include "assembly/forecast.hpp"
#include "assembly/scaling.hpp"

namespace qpforge::detail::assembly {

/// What is known of an instance before any of it is generated. The optimal value is not among these facts, since it is
/// a sum over all batches.
struct InstanceFacts : families::Dimensions, families::Guarantees {
  std::string recipe;  ///< The resolved recipe, as the text that a file stores.
};

/// A family's Q and A, together with the p and b that make its chosen point optimal, after scaling. Any part can be
/// computed in any order, and always has the same bits. The object keeps scratch space, so each thread needs its own.
///
/// The answer of an optimal instance is x and λ, that of an infeasible one only a ray, and that of an unbounded one x
/// and a ray.
class PlantedProblem {
 public:
  /// Builds the family's tables, which takes the memory that its forecast predicts.
  explicit PlantedProblem(SizedFamily sized);
  PlantedProblem(const PlantedProblem&) = delete;

  const InstanceFacts& facts() const { return facts_; }
  /// The segments of the variables in order, and then those of the rows of A in order. No segment is empty.
  std::vector<families::Segment> segments() const { return family_->segments(); }

  /// The number of matrix entries in any range of a segment's items. Counting is cheaper than fill().
  Index count(const families::Segment& segment, Range items);
  void fill(const families::Segment& segment, Range items, families::RowBatch& batch);
  /// Sets a dense row's sides and multiplier in `batch`. `product` is the row times x: the total of RowBatch::sum over
  /// all of the row's batches.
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
