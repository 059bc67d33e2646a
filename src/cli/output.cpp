#include "cli/output.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace qpforge::detail::cli {

void print_json(const Json& object) { fmt::print("{}\n", object.dump(2, ' ', false, Json::error_handler_t::replace)); }

void print_warning(std::string_view message) { fmt::print(stderr, "qpforge: warning: {}\n", message); }

void print_warnings(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) print_warning(message);
}

}  // namespace qpforge::detail::cli
