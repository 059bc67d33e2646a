#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "families/sparse_rows.hpp"
#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"

namespace qpforge::detail::families {

inline constexpr double no_limit = std::numeric_limits<double>::infinity();

/// Of a row or a variable.
struct Sides {
  double lower = -no_limit;
  double upper = no_limit;
};

/// `function` of each id, with -0 as 0.
template <class Function>
support::Numbers each_of(support::Ids ids, Function function) {
  support::Numbers values(ids.size());
  for (std::size_t k = 0; k < ids.size(); ++k) values[k] = function(ids[k]) + 0.0;
  return values;
}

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
  double longest_row = 1;    ///< Of Q and the sparse rows of A.
  double relative_cost = 1;  ///< Of generating an entry, measured against one of a stencil.
  double largest_x = 0;      ///< Of x and the finite bounds.
  /// Of the terms of each kind of sum in Qx + Aᵀλ + z and in Ax. The instance is exact if a double holds them all.
  std::vector<Magnitude> sums;
  /// Those that are proven. Claim unique multipliers only if all rows and bounds are independent, tight or not.
  Claims claims;

  Index n() const { return end_of(blocks.variables); }
  Index m() const { return end_of(blocks.rows); }
  void add_variables(const std::string& name, const std::vector<Axis>& axes) {
    blocks.variables.push_back({name, n(), axes});
  }
  void add_rows(const std::string& name, const std::vector<Axis>& axes) { blocks.rows.push_back({name, m(), axes}); }

 private:
  static Index end_of(const std::vector<Block>& list) { return list.empty() ? 0 : list.back().range().end; }
};

/// A problem of some field and its optimum, one variable j or row i at a time. Each answer takes a time that does not
/// grow with n. Equalities get b = Ax, and p makes the point stationary; the sides must make it feasible, and tight
/// where a multiplier is not 0.
class Structure {
 public:
  virtual ~Structure() = default;
  const Traits& traits() const { return traits_; }

  virtual double x(Index j) const = 0;
  virtual Sides bounds(Index /*j*/) const { return {}; }
  virtual double z(Index /*j*/) const { return 0; }
  /// Adds the row's entries by ascending column, and does not end the row. So does a_row().
  virtual void q_row(Index j, SparseRows& out) const = 0;

  virtual void a_row(Index /*i*/, SparseRows& /*out*/) const {}
  virtual std::optional<double> dense_entry(Index /*i*/, Index /*j*/) const { return std::nullopt; }
  /// Of an inequality whose value at x is `ax`. One of them is finite.
  virtual Sides sides(Index /*i*/, double /*ax*/) const { return {}; }
  virtual double lambda(Index /*i*/) const { return 0; }
  virtual double a_transposed_lambda(Index /*j*/) const { return 0; }

 protected:
  Traits traits_;
};

}  // namespace qpforge::detail::families
