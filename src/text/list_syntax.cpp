#include "text/list_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/pattern.hpp"

namespace qpforge::detail::text {
namespace {

constexpr std::string_view after_an_entry = ",; \t";

std::string_view without_leading(std::string_view text, std::string_view characters) {
  return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

std::string_view without_trailing(std::string_view text, std::string_view characters) {
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

}  // namespace

std::optional<std::string_view> after_list_opening(std::string_view text) {
  // Only calls that leave the entries unchanged open a list. A tuple needs its comma, since "(2.5)" may mean -2.5.
  static const Pattern opening(R"((\w+\.)?([aA]rray|asarray|matrix|tensor)\(\s*\[)"
                               R"(|((Big|U)?(Float|Int)\d*|Any|Real)?\[|c\(|\((?=([^,()]|\([^()]*\))*(,|$)))");
  return opening.take_from(text) ? std::optional(text) : std::nullopt;
}

bool is_inline_list(std::string_view value) {
  const std::string_view bare = without_trailing(value, ";' ");
  return value.starts_with('[') || (after_list_opening(value) && (bare.ends_with(')') || bare.ends_with(']')));
}

Index brackets_left_open(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return c == '[' || c == '('; }) -
         std::ranges::count_if(text, [](char c) { return c == ']' || c == ')'; });
}

std::string unclosed_list_fault(char bracket) { return fmt::format("the list has no closing '{}'", bracket); }

ListSyntax::ListSyntax(std::string_view& row, const Lines& lines) : lines_(lines), first_line_(lines.number()) {
  const std::string_view inside = after_list_opening(row).value_or(row);
  const std::string_view opening = row.substr(0, row.size() - inside.size());
  in_parentheses_ = opening.ends_with('(');
  in_call_ = brackets_left_open(opening) == 2;
  row = inside;
}

std::optional<ListSyntax::Piece> ListSyntax::next(std::string_view& row) {
  if (depth_ == 0) take_ending(row);
  if (row.empty()) return std::nullopt;
  return in_parentheses_ ? take_from_parentheses(row) : take_from_brackets(row);
}

void ListSyntax::finish() const {
  if (depth_ == 0 && !in_call_) return;
  throw lines_.error_at(first_line_, unclosed_list_fault(in_parentheses_ || depth_ == 0 ? ')' : ']'));
}

ListSyntax::Piece ListSyntax::take_from_brackets(std::string_view& row) {
  const std::size_t bracket = std::min(row.find_first_of("[]"), row.size());
  Piece piece{.entries = row.substr(0, bracket), .is_nested = depth_ > 1};
  row.remove_prefix(bracket);
  if (row.empty()) {
    if (piece.entries.ends_with("...")) piece.entries.remove_suffix(3);  // MATLAB marks a continued line with dots.
  } else if (row[0] == '[') {
    if (++depth_ > 2) throw lines_.error("the list has more than two dimensions");
    row.remove_prefix(1);
  } else {
    piece.ends_row = --depth_ > 0;
    row = piece.ends_row ? without_leading(row.substr(1), after_an_entry) : row.substr(1);
  }
  return piece;
}

ListSyntax::Piece ListSyntax::take_from_parentheses(std::string_view& row) {
  std::size_t end = 0;
  // An entry may have parentheses of its own, as np.float64(1.0) has.
  for (Index open = 0; end < row.size() && (row[end] != ')' || open > 0); ++end) {
    open += brackets_left_open(row.substr(end, 1));
  }
  const Piece piece{.entries = row.substr(0, end)};
  if (end < row.size()) depth_ = 0;
  row.remove_prefix(std::min(end + 1, row.size()));
  return piece;
}

void ListSyntax::take_ending(std::string_view& row) {
  static const Pattern keyword(R"([\s,]*(dtype=[\w.'"<>]+|shape=\([\d, ]*\)|device='[\w:]+'))");
  static const Pattern transpose(R"(\.?'|\.T)");
  while (in_call_ && keyword.take_from(row)) row = trim_front(row);
  if (in_call_) row = without_leading(row, after_an_entry);
  if (in_call_ && row.starts_with(')')) {
    in_call_ = false;
    row.remove_prefix(1);
  }
  transpose.take_from(row);
  row = without_leading(row, after_an_entry);
  if (!row.empty()) throw lines_.error(excerpt(row) + " follows the end of the list");
}

}  // namespace qpforge::detail::text
