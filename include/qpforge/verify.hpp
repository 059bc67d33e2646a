#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/mpi.hpp"
#include "qpforge/outcome.hpp"
#include "qpforge/single_precision.hpp"

namespace qpforge {

struct Instance;

/// How much verify() checks. `deep` adds Q's spectrum, exact ranks and uniqueness or, for a large instance, Lanczos
/// estimates. It also tries harder to prove Q convex.
enum class Depth { standard, deep };

/// The result of one of the checks that verify() makes.
struct Check {
  std::string name;  ///< What was checked, such as "stationarity".
  bool passed = true;
  std::optional<double> absolute;  ///< The largest residual, if the check has one.
  std::optional<double> relative;  ///< The residual divided by the size of the terms that make it up.
  std::string detail;              ///< Where the worst residual is, or what was found.
  bool undecided = false;          ///< The check could be neither proven nor refuted, and `passed` is false.
  std::string where{};             ///< The row or variable that `detail` speaks of, such as "row 3". Empty for none.
  std::string where_name{};        ///< What the user's problem calls `where`. Empty if it has no names.

  Outcome outcome() const { return passed ? Outcome::passed : undecided ? Outcome::undecided : Outcome::failed; }
};

/// All that verify() found.
struct Verification {
  std::vector<Check> checks;
  std::vector<std::string> notes;  ///< What could not be checked, and why.
  /// What a cast to float32 does to the numbers. It is no check, and does not affect the outcome. Empty for a malformed
  /// instance.
  std::optional<SinglePrecision> single_precision{};
  /// The name of the suite's instance that has this problem's checksum. Empty if there is none.
  std::optional<std::string> instance{};

  /// The verification has failed if any check failed, and is otherwise undecided if any check is.
  Outcome outcome() const;
  bool passed() const;
  /// Describes the checks that did not pass, on one line. The text is empty if all passed.
  std::string failures() const;
};

/// Checks a file's structure, checksums, answer and claims, as `qpforge verify` does. A false claim or a changed entry
/// gives a failed check. Throws InputError for a file that cannot be read as an instance.
Verification verify(const std::filesystem::path& file, Depth depth = Depth::standard);
/// Checks the structure, answer and claims of an instance in memory.
Verification verify(const Instance& instance, Depth depth = Depth::standard);
#ifndef QPFORGE_NO_MPI
/// Verifies a file, with the work shared among `ranks`. The call is collective: every rank gets the same result, or
/// throws the same error.
Verification verify(const std::filesystem::path& file, MPI_Comm ranks, Depth depth = Depth::standard);
#endif

}  // namespace qpforge
