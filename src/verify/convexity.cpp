#include "verify/convexity.hpp"

#include <fmt/format.h>

#include "verify/banded_cholesky.hpp"
#include "verify/definite_part.hpp"
#include "verify/exact_rank.hpp"
#include "verify/lanczos.hpp"
#include "verify/place_names.hpp"
#include "verify/root_work.hpp"

namespace qpforge::detail::verify {
namespace {

Convexity refutation(const std::string& evidence) {
  return {Convexity::Outcome::refuted,
          "Q is not convex, so a point that meets the KKT conditions need not be a minimum: " + evidence};
}

Convexity too_costly() {
  return {Convexity::Outcome::assumed, "Q is too large to factorise, so it was assumed to be convex"};
}

/// What one pass over Q's rows shows.
struct RowSurvey {
  RowSurvey(const store::Source& source, double margin) {
    for_each_whole_row(source, store::matrix_q, [&](Index row, auto columns, auto values) {
      double diagonal = 0;
      double others = 0;
      for (std::size_t k = 0; k < columns.size(); ++k) (columns[k] == row ? diagonal : others) += std::abs(values[k]);
      empty_rows += diagonal == 0 ? 1 : 0;
      if (diagonal == 0 && others > 0 && row_without_diagonal < 0) row_without_diagonal = row;
      is_in_range &= diagonal == 0 || (diagonal > 1e-150 && diagonal < 1e150);
      dominates_by_margin &= others <= (1 - margin) * diagonal;
      if (!dominates || others * (1 + 4 * unit_roundoff * static_cast<double>(values.size())) < diagonal) return;
      const auto term = [&](Index k) { return columns[k] == row ? -diagonal : std::abs(values[k]); };
      const Estimate excess = AccurateSum::of(std::ssize(values), term).estimate();
      dominates = excess.value + excess.error <= 0;
    });
  }

  Index empty_rows = 0;
  Index row_without_diagonal = -1;  ///< The first row that has entries, but none on the diagonal, or -1.
  /// The diagonal is so far from overflow and underflow that a factorisation needs no scaling.
  bool is_in_range = true;
  bool dominates = true;  ///< Q is diagonally dominant, in exact arithmetic.
  bool dominates_by_margin = true;
};

/// A copy of Q in this process, scaled by powers of two to a diagonal near 1, so that no factorisation of it overflows
/// or underflows.
class ScaledQ {
 public:
  explicit ScaledQ(const store::Source& source) : exponents_(source.description().n), starts_{0} {
    for_each_whole_row(source, store::matrix_q, [&](Index row, auto columns, auto values) {
      for (std::size_t k = 0; k < columns.size(); ++k) {
        if (values[k] == 0) continue;
        entries_.emplace_back(columns[k], values[k]);
        if (columns[k] == row) exponents_[row] = -std::ilogb(values[k]) / 2;
      }
      starts_.push_back(std::ssize(entries_));
    });
  }

  std::vector<EliminationOrder::Entry> upper_pattern() const {
    std::vector<EliminationOrder::Entry> upper;
    for (Index row = 0; row < std::ssize(exponents_); ++row) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) {
        if (entries_[k].first > row) upper.emplace_back(row, entries_[k].first, 1);
      }
    }
    return upper;
  }

  template <class Real>
  Index definite_size(const EliminationOrder& order, double margin) const {
    const auto list_row = [&](Index row, typename DefinitePart<Real>::Row& terms) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) {
        const auto [column, value] = entries_[k];
        terms.emplace_back(column, std::ldexp(value, exponents_[row] + exponents_[column]));
      }
    };
    return DefinitePart<Real>(order, list_row, margin).size();
  }

 private:
  std::vector<int> exponents_;
  std::vector<Index> starts_;
  std::vector<std::pair<Index, double>> entries_;
};

// Tests Q by sparse factorisations. A matrix is semidefinite if it has a definite principal submatrix of its own rank.
Convexity factorise_sparse(const store::Source& source, const ConvexityEffort& effort, Index empty_rows) {
  const Index n = source.description().n;
  const Index entries = store::entry_count(source, store::matrix_q);
  if (entries > effort.sparse_entries) return too_costly();
  const ScaledQ q(source);
  const EliminationOrder order(n, q.upper_pattern(), effort.sparse_work);
  if (order.work > effort.sparse_work) return too_costly();

  const Index full = n - empty_rows;
  if (effort.margin > 0 && q.definite_size<double>(order, effort.margin) == full)
    return {.zero_eigenvalues = empty_rows};
  Index definite = q.definite_size<double>(order, 0);
  if (definite == full) return {};
  if (q.definite_size<double>(order, -rounding_level) < full) return refutation("its Cholesky factorisation fails");
  const std::optional<Index> rank = exact_rank(
      {n, n, entries}, definite + 1, [&](const RowVisitor& add) { for_each_whole_row(source, store::matrix_q, add); });
  if (rank != definite && order.work <= most_quad_work) definite = q.definite_size<Quad>(order, 0);
  if (definite == rank.value_or(full)) return {};
  if (!rank)
    return {Convexity::Outcome::assumed,
            "Q is singular and too large to factorise exactly, so it was assumed to be convex"};
  return {Convexity::Outcome::undecided, "Q is semidefinite only up to its rounding, and may not be convex"};
}

/// Tests Q in this process alone: by diagonal dominance, and then by the factorisations that `effort` allows.
Convexity factorise(const store::Source& source, Index bandwidth, const ConvexityEffort& effort) {
  const auto numbered = [&](const char* word, Index j) {
    return with_name(fmt::format("{} {}", word, j), name_at(names_for_reports(source), Place::variable(j)));
  };
  const RowSurvey survey(source, effort.margin);
  if (survey.row_without_diagonal >= 0) {
    return refutation(numbered("variable", survey.row_without_diagonal) + " has no diagonal entry, but has others");
  }
  if (effort.margin > 0 && survey.dominates_by_margin) return {.zero_eigenvalues = survey.empty_rows};
  // Only the sparse factorisation gives the margin, with the same result on every processor.
  Convexity found = effort.margin > 0 ? factorise_sparse(source, effort, survey.empty_rows) : too_costly();
  if (survey.dominates) return {.zero_eigenvalues = found.zero_eigenvalues};
  if (found.outcome != Convexity::Outcome::assumed) return found;

  std::optional<bool> has_banded_factor;
  if (survey.is_in_range && banded_cholesky_work(source.description().n, bandwidth) <= effort.band_work) {
    const double rounding = banded_cholesky_rounding(bandwidth);
    if (find_bad_pivot(source, bandwidth, -rounding) < 0) return {.has_banded_factor = true};
    const Index row = find_bad_pivot(source, bandwidth, rounding_level + rounding);
    if (row >= 0) found = refutation("its Cholesky factorisation fails in " + numbered("row", row));
    has_banded_factor = row < 0;
  }
  if (effort.margin == 0 && found.outcome == Convexity::Outcome::assumed)
    found = factorise_sparse(source, effort, survey.empty_rows);
  found.has_banded_factor = has_banded_factor;
  return found;
}

Convexity factorise_on_root(const Scan& scan, Index bandwidth, const ConvexityEffort& effort) {
  std::string detail;
  const auto [outcome, zeros, banded] = compute_on_root<Index, 3>(scan, [&] {
    const Convexity found = factorise(scan.source(), bandwidth, effort);
    detail = found.detail;
    return std::array{static_cast<Index>(found.outcome), found.zero_eigenvalues.value_or(-1),
                      found.has_banded_factor ? Index{*found.has_banded_factor} : -1};
  });
  scan.ranks().broadcast(detail);
  return {static_cast<Convexity::Outcome>(outcome), detail, zeros < 0 ? std::nullopt : std::optional(zeros),
          banded < 0 ? std::nullopt : std::optional(banded == 1)};
}

}  // namespace

Convexity test_convexity(Scan& scan, const InvariantsOfQ& q, const ConvexityEffort& effort) {
  if (const Worst& lowest = q.negative_diagonal(); lowest.value > 0) {
    return refutation(fmt::format("its diagonal is {} at {}", -lowest.value,
                                  with_name(lowest.place.text(), fetch_names(scan, {lowest.place})[0])));
  }
  if (q.bandwidth() == 0 && effort.margin == 0) return {};
  const Index n = scan.description().n;
  const Index entries = store::entry_count(scan.source(), store::matrix_q);
  // One pass over the rows costs a small part of a fill-reducing ordering, so it is allowed more entries.
  const bool is_worth_a_pass = effort.margin > 0 || entries <= 5 * effort.sparse_entries ||
                               banded_cholesky_work(n, q.bandwidth()) <= effort.band_work;
  Convexity found = is_worth_a_pass ? factorise_on_root(scan, q.bandwidth(), effort) : too_costly();
  if (found.outcome == Convexity::Outcome::undecided && scan.description().claims.value_or(Claims{}).zero_eigenvalues) {
    found.outcome = Convexity::Outcome::assumed;
    found.detail = "Q is too nearly singular for a proof, so it was assumed to be convex, as the instance claims";
    return found;
  }
  if (found.outcome != Convexity::Outcome::assumed || n + entries > effort.lanczos_entries) return found;
  const LanczosEstimate extremes = estimate_extremes(scan, q.largest_entry());
  if (!judge_eigenvalues(extremes.lowest, extremes.highest, "").passed) {
    return refutation(fmt::format("it has an eigenvalue of {:.3g} or less", extremes.lowest));
  }
  found.detail += fmt::format("; {} Lanczos steps found no negative eigenvalue", extremes.steps);
  return found;
}

Check judge_eigenvalues(double lowest, double highest, const std::string& detail) {
  const double violation = std::max(0.0, -lowest);
  const double relative = safe_ratio(violation, std::max(violation, highest));
  return {"convexity", relative <= rounding_level, violation, relative, detail};
}

}  // namespace qpforge::detail::verify
