#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qpforge::detail::cli {

using Json = nlohmann::ordered_json;

template <class T, class Result = Json>
Result or_null(const std::optional<T>& value) {
  return value ? Result(*value) : Result();
}

/// Prints on standard output. Infinities and NaN become null, and bytes that are not UTF-8 become U+FFFD.
void print_json(const Json& object);
/// Prints a warning on standard error.
void print_warning(std::string_view message);
void print_warnings(const std::vector<std::string>& messages);

}  // namespace qpforge::detail::cli
