#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "families/batch_formulas.hpp"
#include "families/row_batch.hpp"
#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/errors.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::families {

using support::no_limit;
using support::Sides;

/// The facts about a structured problem as a whole, which its constructor sets.
struct Traits {
  /// The blocks of variables and of rows, which also determine n and m.
  Blocks blocks;
  Index equalities = 0;
  Index dense_rows = 0;  ///< How many of the first equalities are too long for one rank to hold.
  bool has_bounds = false;
  bool has_b_lower = false;
  bool is_sum_of_squares = false;  ///< Q is diagonal, and the objective gets the constant that completes the squares.
  double nnz_q = 0;
  double nnz_a = 0;
  double longest_row = 1;  ///< No row of Q, and no sparse row of A, has more entries.
  /// Lengths that some row of A, and some column, is sure to reach. Set them only if they can reach thousands.
  Index long_row = 0;
  Index long_column = 0;
  double relative_cost = 1;  ///< The measured time of generating the problem, divided by plain_work().
  double table_bytes = 0;    ///< The memory of tables, beyond the few tens of megabytes that any structure may take.
  double largest_x = 0;      ///< A bound on the magnitude of x and of every finite bound.
  /// A bound on the terms of each kind of sum in Qx + Aᵀλ + z and in Ax. The instance is exact if each of these fits a
  /// double.
  std::vector<Magnitude> sums;
  /// The claims that the construction proves. Claim unique multipliers only if all rows and bounds are linearly
  /// independent, whether they are tight or not.
  Claims claims;

  Index n() const { return end_of(blocks.variables); }
  Index m() const { return end_of(blocks.rows); }
  bool is_exact() const { return std::ranges::all_of(sums, &Magnitude::fits_double); }
  double longest_row_of_q() const { return claims.bandwidth == 0 ? 1 : longest_row; }
  void add_variables(const std::string& name, const std::vector<Axis>& axes) {
    blocks.variables.push_back({name, n(), axes});
  }
  void add_rows(const std::string& name, const std::vector<Axis>& axes) { blocks.rows.push_back({name, m(), axes}); }

 private:
  static Index end_of(const std::vector<Block>& list) { return list.empty() ? 0 : list.back().range().end; }
};

class WeakActivity;

/// A structured problem and its optimum, for any batch of its variables, of its equalities or of its inequalities. The
/// class Formulas explains every function but dense_part(), and implements them from formulas for a single index.
class Structure {
 public:
  virtual ~Structure() = default;
  const Traits& traits() const { return traits_; }

  /// q_rows(), a_rows() and dense_part() return the number of entries, and replace the contents of `out` unless it is
  /// null.
  virtual Index q_rows(support::Ids variables, SparseRows* out) const = 0;
  virtual Index a_rows(support::Ids rows, SparseRows* out) const = 0;
  /// The entries that a dense row has at these variables, as one row. Its columns are places in `variables`.
  virtual Index dense_part(Index /*row*/, support::Ids /*variables*/, SparseRows* /*out*/) const {
    throw Error("internal error: the family has dense rows, but no dense_part()");
  }

  virtual support::Numbers x_at(support::Ids variables) const = 0;
  virtual support::Numbers lambda_at(support::Ids rows) const = 0;
  virtual support::Numbers a_transposed_lambda_at(support::Ids variables) const = 0;
  virtual support::Numbers z_at(support::Ids variables, const support::Numbers& x) const = 0;
  /// Sets the batch's lb and ub from its x and z.
  virtual void fill_bounds(support::Ids variables, const WeakActivity& weak, RowBatch& batch) const = 0;
  /// Sets the batch's b_lower and b from its λ and from Ax, which it must hold in the place of b.
  virtual void fill_sides(support::Ids rows, const WeakActivity& weak, RowBatch& batch) const = 0;

 protected:
  Traits traits_;
};

}  // namespace qpforge::detail::families
