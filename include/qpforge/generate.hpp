#pragma once

#include <memory>
#include <string>
#include <vector>

#include "qpforge/allocation.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

// Generates instances in memory, with the same bits as the files that `qpforge generate` writes. Nothing here needs
// MPI_Init. The functions throw InputError for a bad recipe or range, and ResourceError for more than the memory holds.
namespace qpforge {

namespace caller_allocated {
void generate(const Recipe& recipe, Instance& out, ResizeMatrix resize);
}

/// Generates the whole instance of a recipe, with its answer and claims.
inline Instance generate(const Recipe& recipe) {
  Instance instance;
  caller_allocated::generate(recipe, instance, caller_allocated::resize_matrix);
  return instance;
}

/// A range of the rows of Q, and the entries of each vector for those variables. A vector that the instance lacks is
/// empty.
struct VariableRows {
  SparseMatrix Q;  ///< The rows of Q in the range, with all n columns.
  Vector p, lb, ub, eigenvalues;
  Vector x, z, ray;  ///< `ray` is the direction of an unbounded instance.
  /// These variables' share of the optimal value, if the instance has one. The shares add up to it, but for rounding.
  double objective = 0;
  double objective_constant = 0;  ///< These variables' share of the problem's constant, which `objective` includes.
};

/// A range of the rows of A, and the entries of each vector for those rows. A vector that the instance lacks is empty.
struct ConstraintRows {
  SparseMatrix A;  ///< The rows of A in the range, with all n columns.
  Vector b;
  Vector lambda, ray;  ///< `ray` is the Farkas certificate of an infeasible instance.
  Vector b_lower{};
};

/// Generates any range of rows with no file and no communication, so each rank of a solver can build its own share. The
/// cost follows the entries asked for, not n. The exceptions are a dense row, which has n entries, and the recipes
/// whose tables every Generator must build: independent pairing, a full Q, and your own vectors. A Generator keeps
/// scratch space, so each thread needs its own.
class Generator {
 public:
  explicit Generator(const Recipe& recipe);
  Generator(Generator&&) noexcept;
  Generator& operator=(Generator&&) noexcept;
  ~Generator();

  /// The number of variables.
  Index n() const;
  /// The number of rows of A.
  Index m() const;
  /// The number of leading rows of A that are equalities.
  Index equalities() const;
  /// The instance's claims. The objective of an optimal instance is NaN here: add up VariableRows::objective to get it.
  Claims claims() const;
  /// The instance's named blocks of variables and rows, if it has any.
  const Blocks& blocks() const;
  /// The warnings that `qpforge generate` would print.
  const std::vector<std::string>& warnings() const;

  /// Generates a range of the rows of Q, which must lie within 0 to n.
  VariableRows variables(Range rows) {
    VariableRows out;
    fill(rows, out, caller_allocated::resize_matrix);
    return out;
  }
  /// Generates a range of the rows of A, which must lie within 0 to m.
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
