#include "text/vector_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/units.hpp"
#include "text/input_file.hpp"
#include "text/npy.hpp"
#include "text/vector_text.hpp"

namespace qpforge::detail::text {

std::vector<double> parse_vector(std::string_view bytes, const std::string& source, const VectorRules& rules) {
  return is_npy(bytes) ? parse_npy(bytes, source, rules) : parse_vector_text(bytes, source, rules);
}

std::vector<double> read_vector(const std::string& path, const VectorRules& rules) {
  if (!rules.length) return parse_vector(read_input(path, largest_input_bytes, rules.name), path, rules);
  constexpr Index bytes_an_entry = 128;
  constexpr Index bytes_of_comments = Index{64} << 20;
  const Index limit = bytes_of_comments + bytes_an_entry * std::clamp<Index>(*rules.length, 0, Index{1} << 48);
  const std::string purpose = fmt::format("{} of length {}", rules.name, support::format_count(*rules.length));
  return parse_vector(read_input(path, limit, purpose), path, rules);
}

}  // namespace qpforge::detail::text
