#include "text/row_fields.hpp"

#include <algorithm>

#include "text/number.hpp"

namespace qpforge::detail::text {
namespace {

constexpr bool ends_field(char c) { return c == ',' || c == ';' || c == ' ' || c == '\t'; }

std::string_view leading_field(std::string_view text) {
  return text.substr(0, std::ranges::find_if(text, ends_field) - text.begin());
}

}  // namespace

std::string decimal_comma_fault(std::string_view text) {
  return "the comma in " + excerpt(text) +
         " is ambiguous; write a decimal point (1.5) and no thousands separator, in one row or one column";
}

std::string_view without_empty_cells(std::string_view row) {
  for (;;) {
    while (!row.empty() && ends_field(row.back())) row.remove_suffix(1);
    if (!row.ends_with("\"\"") || (row.size() > 2 && !ends_field(row[row.size() - 3]))) return row;
    row.remove_suffix(2);
  }
}

RowFields::RowFields(std::string_view row, const Lines& lines) : rest_(without_empty_cells(trim(row))), lines_(lines) {
  ends_in_semicolon_ = trim(row).substr(rest_.size()).find(';') != std::string_view::npos;
}

std::optional<std::string_view> RowFields::next_label() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view label = take_field();
  rest_ = trim_front(rest_.substr(std::min<std::size_t>(rest_.size(), 1)));
  if (rest_.empty()) throw lines_.error("an entry is missing after the index " + excerpt(label));
  return label;
}

std::optional<std::string_view> RowFields::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view field = take_field();
  if (field.empty()) throw lines_.error("an entry is missing" + (rest_.empty() ? "" : " before " + excerpt(rest_)));
  take_separator(field);
  if (has_other_separator_ && !doubtful_comma_.empty()) throw lines_.error(decimal_comma_fault(doubtful_comma_));
  return field;
}

std::string_view RowFields::take_field() {
  const bool quoted = rest_[0] == '"' || rest_[0] == '\'';
  const std::size_t close = quoted ? rest_.find(rest_[0], 1) : std::string_view::npos;
  if (close == std::string_view::npos || (close + 1 < rest_.size() && !ends_field(rest_[close + 1]))) {
    const std::string_view field = leading_field(rest_);
    rest_.remove_prefix(field.size());
    return trim(field);
  }
  const std::string_view field = trim(rest_.substr(1, close - 1));
  if (field.find(',') != std::string_view::npos) throw lines_.error(decimal_comma_fault(field));
  rest_.remove_prefix(close + 1);
  return field;
}

void RowFields::take_separator(std::string_view field) {
  took_semicolon_ = rest_.empty() ? ends_in_semicolon_ : trim_front(rest_).starts_with(';');
  if (rest_.empty()) return;
  const bool between_digits = rest_.size() > 1 && rest_[0] == ',' && is_digit(rest_[1]) && is_digit(rest_.data()[-1]);
  if (between_digits) {
    const std::string_view after = leading_field(rest_.substr(1));
    const std::string_view both(field.data(), after.data() + after.size() - field.data());
    // No entry starts as the 05 of "0,05" or the 000 of "1,000" does, so such a comma lies inside a number.
    if (after.size() > 1 && after[0] == '0' && is_digit(after[1])) throw lines_.error(decimal_comma_fault(both));
    if (doubtful_comma_.empty() && both.find('.') == std::string_view::npos) doubtful_comma_ = both;
    rest_.remove_prefix(1);
    return;
  }
  rest_ = trim_front(rest_);
  const bool comma = rest_.starts_with(',');
  if (comma || rest_.starts_with(';')) rest_ = trim_front(rest_.substr(1));
  (comma ? has_spaced_comma_ : has_other_separator_) = true;
}

}  // namespace qpforge::detail::text
