#pragma once

#include <variant>

#include "assembly/forecast.hpp"
#include "assembly/planted_problem.hpp"
#include "qpforge/generate.hpp"

namespace qpforge::detail::library {

/// The arrays that receive a CSR matrix. All offsets are written, including the first.
struct MatrixArrays {
  using Indices = std::variant<Index*, std::int32_t*>;

  double* values;
  Indices columns;
  Indices offsets;
};
/// A function that allocates a matrix of this size, and returns its arrays.
using AllocateMatrix = std::function<MatrixArrays(Index rows, Index columns, Index entries)>;

/// Generates ranges of a recipe's rows into the caller's arrays.
class InMemoryRows {
 public:
  /// `between_batches` is called after each batch of rows, and may throw to end a long call.
  explicit InMemoryRows(
      const Recipe& recipe, std::function<void()> between_batches = [] {});
  InMemoryRows(assembly::SizedFamily family, std::function<void()> between_batches);

  const assembly::Forecast& size() const { return size_; }
  const assembly::InstanceFacts& facts() const { return problem_.facts(); }
  /// Generates these rows of Q into a matrix that `allocate` makes, and fills the vectors of `out`.
  void fill_variables(Range rows, const AllocateMatrix& allocate, VariableRows& out);
  /// Generates these rows of A into a matrix that `allocate` makes, and fills the vectors of `out`.
  void fill_constraints(Range rows, const AllocateMatrix& allocate, ConstraintRows& out);

 private:
  /// The segments of Q or of A, cut down to these rows.
  std::vector<families::Segment> segments_of(bool of_q, Range rows) const;
  Index count_entries(const std::vector<families::Segment>& parts, Range rows, double typical_length);
  template <class Use>
  void for_each_batch(const families::Segment& part, Use use);

  assembly::Forecast size_;
  assembly::PlantedProblem problem_;
  families::RowBatch batch_;
  std::function<void()> between_batches_;
};

}  // namespace qpforge::detail::library
