#pragma once

#include "model/forecast.hpp"
#include "qpforge/generate.hpp"

namespace qpforge::detail::library {

/// Ranges of a recipe's rows, in Eigen's types.
class InMemoryRows {
 public:
  using ResizeMatrix = caller_allocated::ResizeMatrix;

  explicit InMemoryRows(const Recipe& recipe);

  const model::Forecast& size() const { return size_; }
  const model::Outline& outline() const { return model_.outline(); }
  /// Both fill the matrix that they are given, and the vectors of `out`.
  void variables(Range rows, SparseMatrix& Q, VariableRows& out, ResizeMatrix resize);
  void constraints(Range rows, SparseMatrix& A, ConstraintRows& out, ResizeMatrix resize);

 private:
  /// The stretches of Q or of A, cut down to these rows.
  std::vector<model::Stretch> stretches_of(bool of_q, Range rows) const;
  Index count(const std::vector<model::Stretch>& parts, Range rows, double typical_length);
  template <class Use>
  void for_each_block(const model::Stretch& part, Use use);

  model::Forecast size_;
  model::Model model_;
  model::Block block_;
};

}  // namespace qpforge::detail::library
