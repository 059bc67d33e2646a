#pragma once

#include <memory>
#include <string>
#include <vector>

#include "qpforge/allocation.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

// Instances in memory, with the bits of the files that `qpforge generate` writes. None of this needs MPI_Init.
// It throws InputError for a bad recipe or range, and ResourceError for more than the memory holds.
namespace qpforge {

namespace caller_allocated {
void generate(const Recipe& recipe, Instance& out, ResizeMatrix resize);
}

inline Instance generate(const Recipe& recipe) {
  Instance instance;
  caller_allocated::generate(recipe, instance, caller_allocated::resize_matrix);
  return instance;
}

/// Some rows of Q and what belongs to those variables. A vector that the instance lacks is empty.
struct VariableRows {
  SparseMatrix Q;  ///< These rows, and all n columns.
  Vector p, lb, ub, eigenvalues;
  Vector x, z, ray;
  double objective = 0;           ///< These variables' share of the optimal value.
  double objective_constant = 0;  ///< Their share of the problem's constant, which `objective` includes.
};

/// Some rows of A and what belongs to those constraints.
struct ConstraintRows {
  SparseMatrix A;  ///< These rows, and all n columns.
  Vector b;
  Vector lambda, ray;
  Vector b_lower{};
};

/// Gives any range of rows with no file and no messages, so each rank of a solver can build its own share. The cost
/// follows the entries asked for, not n. The exceptions are a dense row, which has n entries, and the recipes whose
/// tables every Generator must build: independent pairing, a full Q, and your own vectors. It keeps scratch space, so
/// each thread needs its own.
class Generator {
 public:
  explicit Generator(const Recipe& recipe);
  Generator(Generator&&) noexcept;
  Generator& operator=(Generator&&) noexcept;
  ~Generator();

  Index n() const;
  Index m() const;
  Index equalities() const;
  /// The objective of an optimal instance is NaN here: it is the sum of all variables' shares.
  Claims claims() const;
  const Blocks& blocks() const;
  /// What `qpforge generate` would warn of.
  const std::vector<std::string>& warnings() const;

  VariableRows variables(Range rows) {
    VariableRows out;
    fill(rows, out, caller_allocated::resize_matrix);
    return out;
  }
  ConstraintRows constraints(Range rows) {
    ConstraintRows out;
    fill(rows, out, caller_allocated::resize_matrix);
    return out;
  }

 private:
  void fill(Range rows, VariableRows& out, caller_allocated::ResizeMatrix resize);
  void fill(Range rows, ConstraintRows& out, caller_allocated::ResizeMatrix resize);

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace qpforge
