#include "text/config_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "text/input_file.hpp"
#include "text/lines.hpp"
#include "text/list_syntax.hpp"

namespace qpforge::detail::text {
namespace {

constexpr std::size_t most_settings = 1000;

bool is_config_comment(std::string_view text) {
  return text.starts_with('#') || text.starts_with(';') || text.starts_with("//");
}

/// A comment needs a blank before it, since its marks also occur in the names of files.
std::string_view before_config_comment(std::string_view value) {
  if (value.starts_with('#')) return {};
  for (std::size_t k = 1; k < value.size(); ++k) {
    if ((value[k - 1] == ' ' || value[k - 1] == '\t') && is_config_comment(value.substr(k))) {
      return trim(value.substr(0, k));
    }
  }
  return value;
}

void expect_end_of_value(std::string_view rest, const Lines& lines) {
  rest = trim(rest);
  if (!rest.empty() && !is_config_comment(rest)) throw lines.error(excerpt(rest) + " follows the end of the value");
}

/// A list may go on over several lines.
std::string take_list(std::string_view text, Lines& lines) {
  const Index first_line = lines.number();
  Index open = 0;
  for (std::string list;; text = lines.text()) {
    text = text.substr(0, text.find('#'));
    for (std::size_t k = 0; k < text.size(); ++k) {
      open += brackets_left_open(text.substr(k, 1));
      if (open <= 0 && is_config_comment(text.substr(k))) text = text.substr(0, k);
    }
    if (open <= 0) return list.append(trim(text));
    list.append(text).append("\n");
    if (!lines.next()) throw lines.error_at(first_line, unclosed_list_fault(list.starts_with('[') ? ']' : ')'));
  }
}

std::string take_value(std::string_view text, Lines& lines) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 4> quotes{
      {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};
  if (after_list_opening(text)) return take_list(text, lines);
  for (const auto& [open, close] : quotes) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    if (end == std::string_view::npos) throw lines.error(excerpt(text) + " has no closing quote");
    expect_end_of_value(text.substr(end + close.size()), lines);
    return std::string(text.substr(open.size(), end - open.size()));
  }
  return std::string(before_config_comment(text));
}

Setting take_setting(Lines& lines) {
  constexpr std::string_view name_characters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
  std::string_view text = lines.text();
  text.remove_prefix(std::min(text.find_first_not_of('-'), text.size()));
  const std::string_view name = text.substr(0, text.find_first_not_of(name_characters));
  const std::string_view after_name = text.substr(name.size());
  std::string_view rest = trim_front(after_name);
  const bool assigned = rest.starts_with('=') || rest.starts_with(':');
  // A line copied from a command, "--seed 3", has only a blank between the two.
  const bool spaced = rest.size() < after_name.size() && lines.text().starts_with('-');
  const bool bare = rest.empty() || is_config_comment(rest);
  if (name.empty() || !(assigned || spaced || bare)) {
    throw lines.error("expected 'name = value', but found " + excerpt(lines.text()));
  }

  Setting setting{lower_case(name), "", lines.number()};
  std::ranges::replace(setting.name, '_', '-');
  if (bare) return setting;
  setting.value = take_value(assigned ? trim_front(rest.substr(1)) : rest, lines);
  if (setting.value.empty()) throw lines.error(excerpt(name) + " has no value");
  return setting;
}

}  // namespace

std::vector<Setting> parse_config(std::string_view bytes, const std::string& source) {
  std::vector<Setting> settings;
  std::map<std::string, std::size_t> places;
  for (Lines lines(bytes, source); lines.next();) {
    if (is_config_comment(lines.text()) || lines.text().starts_with('%')) continue;
    Setting setting = take_setting(lines);
    const auto [place, is_new] = places.emplace(setting.name, settings.size());
    if (is_new) {
      if (settings.size() == most_settings) throw lines.error(fmt::format("more than {} settings", most_settings));
      settings.push_back(std::move(setting));
    } else if (const Setting& earlier = settings[place->second]; earlier.value != setting.value) {
      throw lines.error_at(setting.line, fmt::format("{} is {} here but {} on line {}", excerpt(setting.name),
                                                     excerpt(setting.value), excerpt(earlier.value), earlier.line));
    }
  }
  return settings;
}

std::vector<Setting> read_config(const std::string& path) {
  return parse_config(read_input(path, largest_input_bytes, "a config file"), path);
}

}  // namespace qpforge::detail::text
