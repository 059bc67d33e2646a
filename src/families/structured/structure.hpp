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

/// What a structured problem says of itself as a whole.
struct Traits {
  /// They give n and m.
  Blocks blocks;
  Index equalities = 0;
  Index dense_rows = 0;  ///< The first equalities, each too long for one rank to hold.
  bool has_bounds = false;
  bool has_b_lower = false;
  bool is_sum_of_squares = false;  ///< See Dimensions.
  double nnz_q = 0;
  double nnz_a = 0;
  double longest_row = 1;  ///< No row of Q, and no sparse row of A, has more entries.
  /// Some row of A, and some column, is sure to have so many entries. They matter only if they can reach thousands.
  Index long_row = 0;
  Index long_column = 0;
  double relative_cost = 1;  ///< Of generating it, measured against plain_work().
  double table_bytes = 0;    ///< Beyond the few tens of megabytes that any structure may take.
  double largest_x = 0;      ///< Of x and the finite bounds.
  /// Of the terms of each kind of sum in Qx + Aᵀλ + z and in Ax. The instance is exact if a double holds them all.
  std::vector<Magnitude> sums;
  /// Those that are proven. Claim unique multipliers only if all rows and bounds are independent, tight or not.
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

/// A problem of some field and its optimum, for any batch of its variables, equalities or inequalities. Formulas says
/// what each part means, and makes one of these from formulas for a single index.
class Structure {
 public:
  virtual ~Structure() = default;
  const Traits& traits() const { return traits_; }

  /// These three return the number of entries, and replace the contents of `out` unless it is null.
  virtual Index q_rows(support::Ids variables, SparseRows* out) const = 0;
  virtual Index a_rows(support::Ids rows, SparseRows* out) const = 0;
  /// Of the variables, the places of those in a dense row, as the columns of one row.
  virtual Index dense_part(Index /*row*/, support::Ids /*variables*/, SparseRows* /*out*/) const {
    throw Error("internal error: the family has dense rows, but no dense_part()");
  }

  virtual support::Numbers x_at(support::Ids variables) const = 0;
  virtual support::Numbers lambda_at(support::Ids rows) const = 0;
  virtual support::Numbers a_transposed_lambda_at(support::Ids variables) const = 0;
  virtual support::Numbers z_at(support::Ids variables, const support::Numbers& x) const = 0;
  /// From the batch's x and z: lb and ub.
  virtual void fill_bounds(support::Ids variables, const WeakActivity& weak, RowBatch& batch) const = 0;
  /// From the batch's λ, and Ax, which it holds as b: b_lower and b.
  virtual void fill_sides(support::Ids rows, const WeakActivity& weak, RowBatch& batch) const = 0;

 protected:
  Traits traits_;
};

}  // namespace qpforge::detail::families
