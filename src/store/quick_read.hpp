#pragma once

#include "store/row_stream.hpp"

namespace qpforge::detail::store {

/// Whether one process can read the whole instance in a moment. `info` does not look at the numbers of a larger one.
inline bool is_quick_to_read(const Source& source) {
  constexpr Index most_steps = 50'000'000;
  constexpr Index steps_a_row = 10;
  const Index entries = entry_count(source, matrix_q) + entry_count(source, matrix_a);
  return entries <= most_steps &&
         source.description().n + source.description().m <= (most_steps - entries) / steps_a_row;
}

}  // namespace qpforge::detail::store
