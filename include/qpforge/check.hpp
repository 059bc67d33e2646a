#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/mpi.hpp"
#include "qpforge/outcome.hpp"
#include "qpforge/problem.hpp"

// Grades a solver's answer, as `qpforge check` does. A wrong answer gives a failed grade, and no exception. The
// functions throw InputError for a bad criterion, an answer whose lengths or names do not fit, a malformed instance, or
// a Q that is asymmetric beyond rounding.
namespace qpforge {

/// How accurate an answer must be to pass.
struct Criterion {
  /// How a residual is scaled before it is compared with the tolerance. `absolute` leaves it as it is. So does
  /// `attainable`, but it counts a residual of at most 1e-14 of the size of its terms as 0. `relative` divides by that
  /// size, and `mixed` by 1 + that size. `pdlp` and `osqp` are the termination tests of those solvers. See
  /// docs/verification.md.
  enum class Name { absolute, attainable, relative, mixed, pdlp, osqp };

  double tolerance = 1e-6;  ///< The largest scaled residual that passes.
  /// The tolerance for the residual of a ray. Solvers stop at a far less accurate ray than optimum, and whether the ray
  /// proves its status does not depend on this tolerance.
  double ray_tolerance = 1e-3;
  bool relative = false;  ///< Setting this flag is short for `name = Name::relative`.
  Name name = Name::absolute;
  bool feasibility_only = false;  ///< Grade only whether x meets the constraints.
};

/// One residual or error of an answer.
struct Measure {
  /// The residual's largest entry in magnitude, or its magnitude if it is one number, as the gap is. A ray is first
  /// scaled to a largest entry of 1.
  double absolute = 0;
  double relative = 0;       ///< `absolute` divided by the size of the terms that make up the residual.
  std::string where{};       ///< The row or variable with the largest residual, such as "row 3". Empty if none applies.
  bool graded = true;        ///< False if the measure is only reported, and does not decide the outcome.
  double figure = 0;         ///< The measure as the criterion scales it, which is what the tolerance limits.
  std::string where_name{};  ///< What the user's problem calls `where`. Empty if it has no names.
};

/// The verdict on an answer, and the measures behind it.
struct Grade {
  Criterion criterion{};              ///< The criterion that was applied.
  Status status = Status::optimal;    ///< The status that the answer states.
  std::optional<double> objective{};  ///< The objective at the answer's x, with the constant. Empty if no x was graded.
  /// The measures that the answer's vectors allow, by name, such as "primal_residual" or "duality_gap".
  std::map<std::string, Measure> measures{};
  /// The names of the measures that failed, and perhaps "status", "finite" or "convexity".
  std::vector<std::string> failed{};
  std::vector<std::string> hints{};  ///< Sentences that help to explain the grade, such as a likely cause of a failure.
  std::vector<std::string> notes{};  ///< Sentences on what was assumed, or could not be decided.
  /// Whether Q is convex: "proven", "assumed", "undecided" or "refuted". It is tested only for a claimed optimum.
  std::optional<std::string> convexity{};
  /// The tests that were neither proven nor refuted, named as in `failed`, or "optimality".
  std::vector<std::string> undecided{};
  /// The largest figure among the graded residuals, leaving out "complementarity". If x is graded without multipliers,
  /// "objective_error" counts too.
  std::optional<double> kkt_error{};
  /// Set if a failed answer is misleading and not merely inaccurate. It is "finite" for a NaN or an infinity, and
  /// otherwise names the measure that, divided by 1 + its size, is furthest beyond the square root of the tolerance.
  /// The gap, "complementarity" and a ray's "certificate" never count.
  std::optional<std::string> far_off{};
  /// The warnings that the command would print, such as that Q was averaged with its transpose.
  std::vector<std::string> warnings{};

  /// The grade is failed if any test failed, and otherwise undecided if any test is.
  Outcome outcome() const {
    return !failed.empty() ? Outcome::failed : undecided.empty() ? Outcome::passed : Outcome::undecided;
  }
  bool passed() const { return outcome() == Outcome::passed; }
  /// Returns the table that `qpforge check` prints.
  std::string text() const;
};

/// Grades an answer to an instance in memory. Among the answer's claims only the status is read. The answer may hold x
/// alone, with no multipliers.
Grade check(const Instance& instance, const Solution& answer, const Criterion& criterion = {});
/// Grades an answer to the instance in a file. The instance is read in parts, so it need not fit the memory.
Grade check(const std::filesystem::path& instance, const Solution& answer, const Criterion& criterion = {});
/// Grades the answer in a file. That may be a solution file of qpforge or of a solver, a list of names with values, or
/// a vector as text or .npy that holds x, which lambda and then z may follow.
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer,
            const Criterion& criterion = {});
#ifndef QPFORGE_NO_MPI
/// Grades the answer in a file, with the work shared among `ranks`. The call is collective: every rank gets the same
/// grade, or throws the same error.
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, MPI_Comm ranks,
            const Criterion& criterion = {});
#endif

}  // namespace qpforge
