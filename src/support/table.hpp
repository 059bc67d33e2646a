#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>

#include "qpforge/outcome.hpp"

// These functions format the table of residuals that `verify` and `check` print.
namespace qpforge::detail::support {

inline std::string table_row(std::string_view verdict, std::string_view name, std::string_view absolute,
                             std::string_view relative, std::string_view detail) {
  std::string line = fmt::format("  {:<6}  {:<20}  {:>9}  {:>9}  {}", verdict, name, absolute, relative, detail);
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

inline const char* table_verdict(Outcome outcome) {
  return outcome == Outcome::passed ? "ok" : outcome == Outcome::failed ? "FAILED" : "?";
}

inline std::string table_heading() { return table_row("", "", "absolute", "relative", ""); }

inline std::string table_figure(std::optional<double> value) {
  if (!value) return "";
  return *value == 0 ? "0" : fmt::format("{:.2e}", *value);
}

}  // namespace qpforge::detail::support
