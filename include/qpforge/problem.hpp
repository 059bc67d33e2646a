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

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, Index>;
/// Converts to and from Eigen::VectorXd. That type's allocator changes with -march and -fsanitize, so a caller built
/// with other flags than the library could not free it.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;

/// Minimise ½ xᵀQx + pᵀx + objective_constant subject to (Ax)_i = b_i for i < equalities, b_lower_i ≤ (Ax)_i ≤ b_i for
/// the rest, and lb ≤ x ≤ ub.
struct Problem {
  SparseMatrix Q;  ///< Both triangles.
  Vector p;
  SparseMatrix A;
  Vector b;
  Index equalities = 0;
  Vector lb;         ///< Empty where there are no lower bounds.
  Vector ub;         ///< Empty where there are no upper bounds.
  Vector b_lower{};  ///< Empty where no row has a lower side. Its first `equalities` entries are not used.
  double objective_constant = 0;
};

/// At an optimum Qx + p + Aᵀλ + z = 0, with λ and z ≤ 0 at a lower side and ≥ 0 at an upper one.
struct Solution {
  Claims claims{};
  Vector x{};  ///< The optimum, or a feasible point of an unbounded problem.
  Vector lambda{};
  Vector z{};    ///< Empty without bounds.
  Vector ray{};  ///< Infeasible: a Farkas certificate, one entry a row. Unbounded: a direction of endless descent.
};

struct Instance {
  Problem problem;
  std::optional<Solution> solution;
  Vector eigenvalues;  ///< Of Q, in any order. Empty unless they were prescribed.
  Blocks blocks{};
  std::vector<std::string> warnings{};  ///< What the command would warn of, from generate() or load(). Never stored.
  Names names{};
};

}  // namespace qpforge
