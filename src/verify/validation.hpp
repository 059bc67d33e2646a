#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/problem.hpp"
#include "verify/scan.hpp"

// Checks whether a problem is well formed. Its lengths were checked when the Source was made, and RowStream checks a
// matrix. Sides that cross and a Q that is not convex count as well formed. An answer is not looked at.
namespace qpforge::detail::verify {

/// A problem whose Q is symmetric to the bit. It reads the source that it was made from, which must outlive it.
struct SymmetricProblem {
  std::shared_ptr<const store::Source> source;
  std::vector<std::string> warnings;  ///< The warning that Q was averaged with its transpose, if it was.
};

/// Reads the problem once, in this process alone, and averages a Q that is asymmetric only by rounding. Throws
/// InputError for any other fault.
SymmetricProblem validate_problem(const store::Source& source);
/// Validates a problem in memory, and averages its Q in place if that is asymmetric only by rounding. Messages call the
/// problem `name`. Returns the warnings.
std::vector<std::string> validate_problem(Problem& problem, const std::string& name);

// The rest of this header holds the steps of validate_problem(), for a caller that makes a pass of its own.

struct InvalidEntry {
  Index index;
  double value;
  bool is_on_equality;
};

/// Collective. Finds the first entry of a vector that is NaN, or infinite without being an absent side or bound. The
/// observer is shown this rank's share of the vector once.
std::optional<InvalidEntry> find_invalid_entry(Scan& scan, store::Dataset vector, const PartObserver& observer = {});

/// The consumers that are also shown this rank's share of a problem while it is checked. Each may be null.
struct ProblemObservers {
  BlockConsumer* q = nullptr;
  BlockConsumer* a = nullptr;
  std::function<void(store::Dataset vector, Index first, std::span<const double> part)> vectors{};
};

/// Collective. Throws InputError for a malformed matrix or vector, and returns whether Q is symmetric to the bit.
bool check_structure(Scan& scan, const ProblemObservers& observers = {});

/// Collective. Each rank loads a Q that was found asymmetric, and averages it with its transpose. Throws InputError on
/// all ranks if the asymmetry exceeds support::asymmetry_limit, or if Q does not fit the memory.
SymmetricProblem symmetrise(const store::Source& source, const parallel::Communicator& ranks = {});

}  // namespace qpforge::detail::verify
