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

/// `deep` adds Q's spectrum, exact ranks and uniqueness or, for a large instance, Lanczos estimates. It also
/// tries harder to prove Q convex.
enum class Depth { standard, deep };

struct Check {
  std::string name;  ///< Such as "stationarity".
  bool passed = true;
  std::optional<double> absolute;  ///< The largest residual, if the check has one.
  std::optional<double> relative;  ///< The same, as a share of the terms that make it up.
  std::string detail;              ///< Where the worst residual is, or what was found.
  bool undecided = false;          ///< The check could be neither proven nor refuted, and `passed` is false.
  std::string where{};             ///< The row or variable that `detail` speaks of, such as "row 3". Empty for none.
  std::string where_name{};        ///< What the user's problem calls `where`. Empty if it has no names.

  Outcome outcome() const { return passed ? Outcome::passed : undecided ? Outcome::undecided : Outcome::failed; }
};

struct Verification {
  std::vector<Check> checks;
  std::vector<std::string> notes;  ///< What could not be checked, and why.
  /// A fact and not a check, so it leaves the outcome alone. Empty for a malformed instance.
  std::optional<SinglePrecision> single_precision{};
  /// The name of the suite's instance that the problem is, by its checksum.
  std::optional<std::string> instance{};

  /// Failed if any check failed, and otherwise undecided if any is.
  Outcome outcome() const;
  bool passed() const;
  /// The checks that did not pass, on one line. Empty if all passed.
  std::string failures() const;
};

/// A false claim or a changed entry is a failed check. A file that cannot be read as an instance throws InputError.
Verification verify(const std::filesystem::path& file, Depth depth = Depth::standard);
Verification verify(const Instance& instance, Depth depth = Depth::standard);
#ifndef QPFORGE_NO_MPI
/// Collective. Every rank gets the same result, or throws the same error.
Verification verify(const std::filesystem::path& file, MPI_Comm ranks, Depth depth = Depth::standard);
#endif

}  // namespace qpforge
