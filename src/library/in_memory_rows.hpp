#pragma once

#include <variant>

#include "assembly/forecast.hpp"
#include "assembly/planted_problem.hpp"
#include "qpforge/generate.hpp"

namespace qpforge::detail::library {

/// Where a CSR matrix goes. The first offset is set too.
struct MatrixArrays {
  using Indices = std::variant<Index*, std::int32_t*>;

  double* values;
  Indices columns;
  Indices offsets;
};
using AllocateMatrix = std::function<MatrixArrays(Index rows, Index columns, Index entries)>;

/// Ranges of a recipe's rows, in the caller's arrays.
class InMemoryRows {
 public:
  /// `between_batches` may throw, to end a long call.
  explicit InMemoryRows(
      const Recipe& recipe, std::function<void()> between_batches = [] {});
  InMemoryRows(assembly::SizedFamily family, std::function<void()> between_batches);

  const assembly::Forecast& size() const { return size_; }
  const assembly::InstanceFacts& facts() const { return problem_.facts(); }
  /// Both fill the matrix that they allocate, and the vectors of `out`.
  void variables(Range rows, const AllocateMatrix& allocate, VariableRows& out);
  void constraints(Range rows, const AllocateMatrix& allocate, ConstraintRows& out);

 private:
  /// The segments of Q or of A, cut down to these rows.
  std::vector<families::Segment> segments_of(bool of_q, Range rows) const;
  Index count(const std::vector<families::Segment>& parts, Range rows, double typical_length);
  template <class Use>
  void for_each_batch(const families::Segment& part, Use use);

  assembly::Forecast size_;
  assembly::PlantedProblem problem_;
  families::RowBatch batch_;
  std::function<void()> between_batches_;
};

}  // namespace qpforge::detail::library
