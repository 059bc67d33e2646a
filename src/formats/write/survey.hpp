#pragma once

#include <vector>

#include "parallel/communicator.hpp"
#include "store/source.hpp"
#include "support/progress.hpp"

namespace qpforge::detail::formats {

/// What the writers and the warnings need to know beforehand, from one pass over an instance.
struct Survey {
  bool q_is_symmetric = true;     ///< To the bit. The writers need that.
  Index q_triangle = 0;           ///< Stored entries on and above Q's diagonal.
  Index q_triangle_nonzeros = 0;  ///< The same without the stored zeros, which no count of nonzeros has.
  Index q_nonzeros = 0;
  Index a_nonzeros = 0;
  Index tiny_entries = 0;                  ///< Nonzeros of Q and A up to `tiny` in size.
  Index huge_entries = 0;                  ///< Those from `huge` on.
  Index nearly_infinite = 0;               ///< Finite entries of the sides and bounds from `infinite` on.
  std::vector<store::Dataset> mismatched;  ///< Those that differ from their checksums.

  // Where HiGHS drops an entry or gives up, and where qpbenchmark sees an infinite bound.
  static constexpr double tiny = 1e-9;
  static constexpr double huge = 1e15;
  static constexpr double infinite = 9e19;
};

/// Collective. Throws InputError for a malformed problem, as verify::check_structure() does.
Survey survey_instance(const store::Source& source, const parallel::Communicator& ranks,
                       const support::ProgressListener& progress);

}  // namespace qpforge::detail::formats
