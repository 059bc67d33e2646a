#pragma once

#include <memory>
#include <optional>
#include <string>

#include "verify/kkt.hpp"

namespace qpforge::detail::check {

/// The paths of the files that hold an answer.
struct AnswerFiles {
  /// A solution file of qpforge or of a solver, or a vector of x, then perhaps lambda, then perhaps z.
  std::string main;
  std::optional<std::string> lambda;  ///< A file of the rows' multipliers, which z may follow.
  std::optional<std::string> z;       ///< A file of the bounds' multipliers.
};

/// A solver's answer, with our signs. The readers of vectors that it did not give are empty, and the others keep their
/// files open.
struct Answer {
  Status status = Status::optimal;
  verify::Point point;
  verify::VectorReader ray;
  bool may_mean_either = false;      ///< The solver said "infeasible or unbounded", and `status` is one of the two.
  bool may_hold_slacks = false;      ///< The entries that were read as λ may be Gurobi's slacks of ranged rows.
  int digits = 0;                    ///< The significant digits that the file prints, or 0 if that is unknown.
  std::vector<std::string> notes{};  ///< Notes on how the file was understood.
  /// Ways in which the file may have been misunderstood. They become hints if the answer fails.
  std::vector<std::string> failure_hints{};
};

/// Opens the answer in a solution file, or in a view of one in memory. Throws InputError if a length does not fit the
/// instance.
Answer open_solution_source(const std::shared_ptr<const store::Source>& file, const store::Description& instance);
/// Collective. Opens an answer in any format that `check` takes. Throws InputError if a length or a name does not fit
/// the instance.
Answer open_answer(const AnswerFiles& files, const store::Source& source, const parallel::Communicator& ranks);

}  // namespace qpforge::detail::check
