#pragma once

#include <limits>
#include <optional>

#include "formats/read/imported.hpp"
#include "formats/read/lp_tokens.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::formats {

/// What the sections of an LP file state, before the format's defaults and its writers' conventions are applied.
struct LpModel {
  /// NaN marks a bound that the file has not stated, since it cannot state NaN.
  static constexpr double unstated = std::numeric_limits<double>::quiet_NaN();

  struct Column {
    double cost = 0;
    double lower = unstated;
    double upper = unstated;
  };
  /// Entries of the lower triangle of H, for the term ½ xᵀHx. Entries at the same position add up.
  using Hessian = std::vector<ListedEntry>;
  struct QuadraticRow {
    Index row;
    Index line;
    Hessian hessian;
  };

  Names names;  ///< A row without a label has an empty name.
  LpComments comments;
  bool maximise = false;
  double constant = 0;
  std::vector<Column> columns;
  Hessian hessian;
  support::SparseRows A;  ///< A row's entries are in the file's order, and not sorted.
  std::vector<support::Sides> sides;
  std::optional<QuadraticRow> quadratic_row;  ///< One quadratic row is allowed, since it may only define the objective.
  std::vector<std::string> warnings;
};

/// Applies the format's defaults and conventions to the model. `lines` names the file in messages.
Imported build_problem(LpModel model, const text::LineStream& lines);

}  // namespace qpforge::detail::formats
