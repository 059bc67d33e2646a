#pragma once

#include <vector>

#include "parallel/communicator.hpp"
#include "store/source.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::formats {

/// What the writers and the warnings need to know beforehand, from one pass over an instance.
struct Survey {
  bool q_is_symmetric = true;     ///< Whether Q equals its transpose bit for bit, as the writers need.
  Index q_triangle = 0;           ///< The stored entries on and above Q's diagonal.
  Index q_triangle_nonzeros = 0;  ///< q_triangle without the stored zeros, which no count of nonzeros includes.
  Index q_nonzeros = 0;
  Index a_nonzeros = 0;
  Index tiny_entries = 0;                  ///< The nonzeros of Q and A with magnitude ≤ `tiny`.
  Index huge_entries = 0;                  ///< The entries of Q and A with magnitude ≥ `huge`.
  Index nearly_infinite = 0;               ///< The finite sides and bounds with magnitude ≥ `infinite`.
  std::vector<store::Dataset> mismatched;  ///< The datasets that differ from their checksums.

  // HiGHS drops entries up to `tiny`, and refuses entries from `huge` on. qpbenchmark takes a bound from `infinite` on
  // for infinite.
  static constexpr double tiny = 1e-9;
  static constexpr double huge = 1e15;
  static constexpr double infinite = 9e19;
};

/// Throws InputError for a malformed problem, as verify::check_structure() does. The call is collective.
Survey survey_instance(const store::Source& source, const parallel::Communicator& ranks,
                       const support::ProgressListener& progress);

}  // namespace qpforge::detail::formats
