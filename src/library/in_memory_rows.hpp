#pragma once

#include "planting/forecast.hpp"
#include "planting/planted_problem.hpp"
#include "qpforge/generate.hpp"

namespace qpforge::detail::library {

/// Ranges of a recipe's rows, in Eigen's types.
class InMemoryRows {
 public:
  using ResizeMatrix = caller_allocated::ResizeMatrix;

  explicit InMemoryRows(const Recipe& recipe);

  const planting::Forecast& size() const { return size_; }
  const planting::InstanceFacts& facts() const { return problem_.facts(); }
  /// Both fill the matrix that they are given, and the vectors of `out`.
  void variables(Range rows, SparseMatrix& Q, VariableRows& out, ResizeMatrix resize);
  void constraints(Range rows, SparseMatrix& A, ConstraintRows& out, ResizeMatrix resize);

 private:
  /// The segments of Q or of A, cut down to these rows.
  std::vector<families::Segment> segments_of(bool of_q, Range rows) const;
  Index count(const std::vector<families::Segment>& parts, Range rows, double typical_length);
  template <class Use>
  void for_each_batch(const families::Segment& part, Use use);

  planting::Forecast size_;
  planting::PlantedProblem problem_;
  families::RowBatch batch_;
};

}  // namespace qpforge::detail::library
