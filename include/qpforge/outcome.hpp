#pragma once

namespace qpforge {

/// The result of a check or a grade. What can be neither proven nor refuted is undecided, and does not pass.
enum class Outcome { passed, failed, undecided };

constexpr const char* name_of(Outcome outcome) {
  return outcome == Outcome::passed ? "passed" : outcome == Outcome::failed ? "failed" : "undecided";
}

}  // namespace qpforge
