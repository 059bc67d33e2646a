#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/mpi.hpp"
#include "qpforge/outcome.hpp"
#include "qpforge/problem.hpp"

// Grades a solver's answer, as `qpforge check` does. A wrong answer is a failed grade. InputError is for an answer
// whose lengths or names do not fit, a malformed instance, or a Q that is asymmetric beyond rounding.
namespace qpforge {

struct Criterion {
  /// How residuals are scaled before they are held to the tolerance. See docs/verification.md.
  enum class Name { absolute, attainable, relative, mixed, pdlp, osqp };

  double tolerance = 1e-6;
  /// Solvers stop at a far less accurate ray than optimum, and whether it is a proof does not depend on this.
  double ray_tolerance = 1e-3;
  bool relative = false;  ///< Short for Name::relative.
  Name name = Name::absolute;
  bool feasibility_only = false;  ///< Grade only whether x meets the constraints.
};

struct Measure {
  double absolute = 0;
  double relative = 0;
  std::string where{};       ///< The row or variable with the largest residual.
  bool graded = true;        ///< False for one that is only reported.
  double figure = 0;         ///< The measure as the criterion scales it.
  std::string where_name{};  ///< What the user's problem calls `where`. Empty if it has no names.
};

struct Grade {
  Criterion criterion{};
  Status status = Status::optimal;  ///< What the answer says.
  std::optional<double> objective{};
  std::map<std::string, Measure> measures{};  ///< Those that the answer allows, such as "primal_residual".
  std::vector<std::string> failed{};          ///< Measures, and "status", "finite" or "convexity".
  std::vector<std::string> hints{};
  std::vector<std::string> notes{};        ///< What was assumed, or could not be decided.
  std::optional<std::string> convexity{};  ///< For an optimum, Q is "proven", "assumed", "undecided" or "refuted".
  std::vector<std::string>
      undecided{};                    ///< What was neither proven nor refuted, named as in `failed`, or "optimality".
  std::optional<double> kkt_error{};  ///< The largest figure of the criterion.
  /// If a failed answer misleads: "finite", or the measure that is furthest beyond the square root of the tolerance.
  std::optional<std::string> far_off{};
  std::vector<std::string> warnings{};  ///< What the command would warn of, such as a Q that was averaged.

  Outcome outcome() const {
    return !failed.empty() ? Outcome::failed : undecided.empty() ? Outcome::passed : Outcome::undecided;
  }
  bool passed() const { return outcome() == Outcome::passed; }
  /// The table that the command prints.
  std::string text() const;
};

/// Of the answer's claims only the status counts. x alone will do.
Grade check(const Instance& instance, const Solution& answer, const Criterion& criterion = {});
/// The instance is read in parts, so it need not fit the memory.
Grade check(const std::filesystem::path& instance, const Solution& answer, const Criterion& criterion = {});
/// `answer` is our solution file or a solver's, a list of names with values, or text or .npy that holds x, which lambda
/// and then z may follow.
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer,
            const Criterion& criterion = {});
#ifndef QPFORGE_NO_MPI
/// Collective. Every rank gets the same grade, or throws the same error.
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, MPI_Comm ranks,
            const Criterion& criterion = {});
#endif

}  // namespace qpforge
