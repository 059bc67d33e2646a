#include "verify/uniqueness.hpp"

#include <fmt/format.h>

#include "verify/exact_rank.hpp"
#include "verify/excess.hpp"
#include "verify/residual.hpp"
#include "verify/root_work.hpp"

namespace qpforge::detail::verify {
namespace {

/// The state of a constraint at the optimum. Equalities count as active, whatever their multipliers.
enum class State : std::uint8_t { inactive, weakly_active, active };

enum class Uniqueness { proven, refuted, undecided, unaffordable };

/// The outcome of a rank test, with the number of constraints that it took and the rank that it found.
struct UniquenessResult {
  Uniqueness outcome = Uniqueness::unaffordable;
  Index constraints = 0;
  Index rank = 0;
};

State state_of(double multiplier, Sides sides, bool tight) {
  return multiplier != 0 || sides.is_equality() ? State::active : tight ? State::weakly_active : State::inactive;
}

/// The size of A, or if `with_q` of Q stacked on top of A.
MatrixSize stacked_size(const store::Source& source, bool with_q) {
  const store::Description& description = source.description();
  return {description.m + (with_q ? description.n : 0), description.n,
          store::entry_count(source, store::matrix_a) + (with_q ? store::entry_count(source, store::matrix_q) : 0)};
}

/// The state of each row and variable at the optimum, in this process alone.
class ConstraintStates {
 public:
  ConstraintStates(const Scan& scan, double tight_relative) : source_(scan.source()) {
    const Index n = scan.description().n;
    const Index m = scan.description().m;
    const std::vector<double> x = read_whole_vector(scan.vector(store::Dataset::x), n);
    const std::vector<double> z = read_whole_vector(scan.vector(store::Dataset::z), n);
    const std::vector<double> lb = read_whole_vector(scan.lower_bounds(), n);
    const std::vector<double> ub = read_whole_vector(scan.upper_bounds(), n);
    for (Index j = 0; j < n; ++j) {
      const Sides bounds{lb[j], ub[j]};
      variables_.push_back(state_of(z[j], bounds, Excess::of_variable(x[j], bounds).is_tight(tight_relative)));
    }
    const std::vector<double> lambda = read_whole_vector(scan.vector(store::Dataset::lambda), m);
    const std::vector<double> lows = read_whole_vector(scan.lower_sides(), m);
    const std::vector<double> highs = read_whole_vector(scan.upper_sides(), m);
    for_each_whole_row(source_, store::matrix_a, [&](Index i, auto columns, auto values) {
      const AccurateSum sum =
          AccurateSum::of(std::ssize(columns), [&](Index k) { return AccurateSum::product(values[k], x[columns[k]]); });
      const Sides sides{lows[i], highs[i]};
      rows_.push_back(
          state_of(lambda[i], sides, Excess::of_row(sum, Rounding::inexact, sides).is_tight(tight_relative)));
    });
  }

  bool any_weakly_active() const { return count(State::weakly_active) > count(State::active); }

  /// Computes the rank of the constraints whose state is at least `least`, stacked with Q's rows if `with_q`. The
  /// outcome is `proven` if the rank is full, and `refuted` if not.
  UniquenessResult test_rank(State least, bool with_q) const {
    const Index held = count_in(variables_, least);
    const Index full = with_q ? std::ssize(variables_) : count(least);
    const auto list_rows = [&](const RowVisitor& add) {
      std::vector<double> kept;
      // A variable at its bound adds 1 to the rank, and takes its column out of the rows.
      const auto add_rest = [&](Index i, std::span<const Index> columns, std::span<const double> values) {
        kept.resize(values.size());
        for (std::size_t k = 0; k < kept.size(); ++k) kept[k] = variables_[columns[k]] >= least ? 0 : values[k];
        add(i, columns, kept);
      };
      if (with_q) for_each_whole_row(source_, store::matrix_q, add_rest);
      for_each_whole_row(source_, store::matrix_a, [&](Index i, auto columns, auto values) {
        if (rows_[i] >= least) add_rest(i, columns, values);
      });
    };
    const std::optional<Index> rest = exact_rank(stacked_size(source_, with_q), full - held, list_rows);
    if (!rest) return {};
    return {held + *rest == full ? Uniqueness::proven : Uniqueness::refuted, count(least), held + *rest};
  }

 private:
  static Index count_in(const std::vector<State>& states, State least) {
    return std::ranges::count_if(states, [least](State state) { return state >= least; });
  }
  Index count(State least) const { return count_in(rows_, least) + count_in(variables_, least); }

  const store::Source& source_;
  std::vector<State> rows_;
  std::vector<State> variables_;
};

// Two optima differ by a d with Qd = 0 that keeps the active constraints tight. A weakly active constraint may or may
// not block such a d, but cannot if d keeps it tight as well.
UniquenessResult test_primal(const ConstraintStates& states) {
  const UniquenessResult active = states.test_rank(State::active, true);
  if (active.outcome != Uniqueness::refuted || !states.any_weakly_active()) return active;
  const UniquenessResult tight = states.test_rank(State::weakly_active, true);
  return tight.outcome == Uniqueness::refuted
             ? tight
             : UniquenessResult{Uniqueness::undecided, active.constraints, active.rank};
}

// The multipliers of dependent active constraints are not unique. Those of weakly active constraints can move one way
// only, so a dependence that involves them decides nothing.
UniquenessResult test_dual(const ConstraintStates& states) {
  const UniquenessResult active = states.test_rank(State::active, false);
  if (active.outcome != Uniqueness::proven || !states.any_weakly_active()) return active;
  const bool independent = states.test_rank(State::weakly_active, false).outcome == Uniqueness::proven;
  return independent ? active : UniquenessResult{Uniqueness::undecided, active.constraints, active.rank};
}

UniquenessResult find_on_root(const Scan& scan, double tight_relative, bool primal) {
  if (!may_afford_exact_rank(stacked_size(scan.source(), primal))) return {};
  const auto [outcome, constraints, rank] = compute_on_root<Index, 3>(scan, [&] {
    const ConstraintStates states(scan, tight_relative);
    const UniquenessResult found = primal ? test_primal(states) : test_dual(states);
    return std::array{static_cast<Index>(found.outcome), found.constraints, found.rank};
  });
  return {static_cast<Uniqueness>(outcome), constraints, rank};
}

void report_uniqueness(const char* name, Uniqueness outcome, const std::string& detail, Verification& result) {
  if (outcome == Uniqueness::unaffordable) {
    result.notes.push_back(fmt::format("the instance is too large for its {} to be checked", name));
  } else if (outcome == Uniqueness::undecided) {
    result.notes.push_back(fmt::format("{} rests on weakly active constraints, and was not decided: {}", name, detail));
  } else {
    result.checks.push_back({.name = name, .passed = outcome == Uniqueness::proven, .detail = detail});
  }
}

}  // namespace

void check_uniqueness(const Scan& scan, Verification& result) {
  const store::Description& description = scan.description();
  const Claims claims = description.claims.value_or(Claims{});
  if (claims.status != Status::optimal || !description.has(store::Dataset::x)) return;
  const double tight_relative = claims.exact ? 0 : rounding_level;
  if (claims.primal_unique && claims.zero_eigenvalues != 0) {
    const auto [outcome, constraints, rank] = find_on_root(scan, tight_relative, true);
    report_uniqueness("primal uniqueness", outcome,
                      fmt::format("Q and {} constraints have rank {} of {}", constraints, rank, description.n), result);
  }
  if (claims.dual_unique) {
    const auto [outcome, constraints, rank] = find_on_root(scan, tight_relative, false);
    report_uniqueness("dual uniqueness", outcome, fmt::format("{} active constraints of rank {}", constraints, rank),
                      result);
  }
}

}  // namespace qpforge::detail::verify
