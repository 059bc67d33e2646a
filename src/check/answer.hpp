#pragma once

#include <memory>
#include <optional>
#include <string>

#include "verify/kkt.hpp"

namespace qpforge::detail::check {

struct AnswerFiles {
  std::string main;  ///< Our solution file or a solver's, or a vector of x, then perhaps lambda, then perhaps z.
  std::optional<std::string> lambda;  ///< Perhaps followed by z.
  std::optional<std::string> z;
};

/// What a solver says of an instance. Vectors that it did not give are empty, and the readers keep their files open.
struct Answer {
  Status status = Status::optimal;
  verify::Point point;
  verify::VectorReader ray;
  bool may_mean_either = false;       ///< The solver said "infeasible or unbounded", and `status` is one of the two.
  bool may_hold_slacks = false;       ///< The entries that were read as λ may be Gurobi's slacks of ranged rows.
  int digits = 0;                     ///< The significant digits that the file prints, or 0 if that is unknown.
  std::vector<std::string> notes{};   ///< How the file was understood.
  std::vector<std::string> doubts{};  ///< How the file may have been misunderstood, for the hints of a failed grade.
};

/// The answer in a solution file, or in its like in memory. Throws InputError if a length does not fit the instance.
Answer answer_in(const std::shared_ptr<const store::Source>& file, const store::Description& instance);
/// Collective. Throws InputError if a length or a name does not fit the instance.
Answer open_answer(const AnswerFiles& files, const store::Source& source, const parallel::Communicator& ranks);

}  // namespace qpforge::detail::check
