#pragma once

#include <fmt/format.h>

#include <cmath>

#include "support/units.hpp"
#include "text/vector_file.hpp"

// These functions say how a vector breaks its rules, in the same words for text and for .npy.
namespace qpforge::detail::text {

inline std::optional<std::string> entry_fault(const VectorRules& rules, Index index, double value) {
  if (!std::isfinite(value)) return fmt::format("{} must be finite, but this entry is {}", rules.name, value);
  if (value >= 0 || index < rules.nonnegative_from) return std::nullopt;
  return fmt::format("{} must not be negative{}, but this entry is {}", rules.name,
                     rules.nonnegative_from > 0 ? fmt::format(" from index {} on", rules.nonnegative_from) : "", value);
}

inline std::optional<std::string> length_fault(const VectorRules& rules, Index found) {
  if (rules.length ? found == *rules.length : found > 0) return std::nullopt;
  if (!rules.length) return fmt::format("found no numbers for {}", rules.name);
  return fmt::format("{} must have length {}, but has length {}", rules.name, support::format_count(*rules.length),
                     support::format_count(found));
}

}  // namespace qpforge::detail::text
