#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::text {

/// The conditions that a vector must meet, besides being finite.
struct VectorRules {
  std::string name;                                            ///< The name in messages, such as "lambda".
  std::optional<Index> length;                                 ///< If this is unset, any length but 0 will do.
  Index nonnegative_from = std::numeric_limits<Index>::max();  ///< No entry from this index on is negative.
};

/// Reads text, an inline list "[1, 2]", or .npy. `source` names the file in messages. Throws InputError.
std::vector<double> parse_vector(std::string_view bytes, const std::string& source, const VectorRules& rules);
std::vector<double> read_vector(const std::string& path, const VectorRules& rules);

}  // namespace qpforge::detail::text
