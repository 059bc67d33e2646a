#pragma once

#include <Eigen/SparseCore>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/index.hpp"
#include "qpforge/names.hpp"

namespace qpforge {

/// A sparse matrix in compressed rows (CSR), with 64-bit indices.
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, Index>;
/// A dense vector, which converts to and from Eigen::VectorXd. It is a type of its own because the allocator of
/// VectorXd changes with -march and -fsanitize, so a caller built with other flags than the library could not free one.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;

/// Minimise ½ xᵀQx + pᵀx + objective_constant subject to (Ax)_i = b_i for i < equalities, b_lower_i ≤ (Ax)_i ≤ b_i for
/// the rest, and lb ≤ x ≤ ub.
struct Problem {
  SparseMatrix Q;  ///< The symmetric n × n Hessian, with both triangles stored.
  Vector p;        ///< The linear costs, one for each of the n variables.
  SparseMatrix A;  ///< The m × n constraint matrix, with one constraint in each row.
  Vector b;  ///< The upper side of each row, or the value of an equality. On an inequality, +infinity is no limit.
  Index equalities = 0;  ///< The number of leading rows of A that are equalities.
  Vector lb;             ///< The lower bounds, with -infinity for none. Empty if no variable has one.
  Vector ub;             ///< The upper bounds, with +infinity for none. Empty if no variable has one.
  /// The lower side of each row, with -infinity for none. Empty if no row has one. The first `equalities` entries are
  /// not used.
  Vector b_lower{};
  double objective_constant = 0;
};

/// An answer to a problem. At an optimum Qx + p + Aᵀλ + z = 0, with λ and z ≤ 0 at a lower side and ≥ 0 at an upper
/// one.
struct Solution {
  Claims claims{};  ///< The status, the optimal value, and what else is known.
  Vector x{};       ///< The optimum, or a feasible point of an unbounded problem.
  Vector lambda{};  ///< The multipliers λ, one for each row of A.
  Vector z{};       ///< The multipliers of the bounds, one for each variable. Empty if the problem has no bounds.
  /// The proof that there is no optimum. For an infeasible problem it is a Farkas certificate, with one entry for each
  /// row, and `z` holds its entries for the bounds. For an unbounded problem it is a direction along which the
  /// objective falls without limit.
  Vector ray{};
};

/// A problem with its answer and claims.
struct Instance {
  Problem problem;
  std::optional<Solution> solution;  ///< The known answer. Empty if the problem came without one.
  Vector eigenvalues;                ///< The eigenvalues of Q, in any order. Empty unless they were prescribed.
  Blocks blocks{};                   ///< The named blocks of variables and rows, as a structured family has them.
  /// The warnings from generate() or load() that the command would print. They are never stored in a file.
  std::vector<std::string> warnings{};
  Names names{};  ///< The names in a user's file. Empty for a problem that has none.
};

}  // namespace qpforge
