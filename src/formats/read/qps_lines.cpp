#include "formats/read/qps_lines.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "text/lines.hpp"

namespace qpforge::detail::formats {

bool QpsLines::next() {
  while (lines_.next()) {
    if (lines_.bytes_read() > allowed_bytes_) refuse_idle_text();
    const std::string_view line = lines_.text();
    if (line.starts_with('*') || line.starts_with('#')) {
      comments_.take(line);
      continue;
    }
    words_ = Words(line);
    // A name may start with *, and a comment may be indented.
    if (!words_[0].starts_with('*') || is_entry()) return true;
  }
  return false;
}

// Comments, repeated bounds and the like take no memory, but a small compressed file can hold hours of them.
void QpsLines::refuse_idle_text() {
  constexpr Index bytes_a_part = 1024;
  const Index parts = model_.row_names.size() + model_.free_row_names.size() + model_.column_names.size() +
                      model_.a_entries.size() + model_.q_entries.size();
  allowed_bytes_ = idle_bytes + bytes_a_part * parts;
  if (lines_.bytes_read() <= allowed_bytes_) return;
  throw lines_.error("over 64 MiB of the text so far are comments or repeats, or add nothing to the problem otherwise");
}

bool QpsLines::is_entry() const {
  const Words fixed = fields_with_blanks(lines_.text()).value_or(Words());
  const bool has_known_name = model_.has_row(words_[words_.size() - 2]) || is_column(words_[0]) ||
                              model_.has_row(fixed[2]) || is_column(fixed[2]);
  return has_known_name && parse_real_or_infinity(words_[words_.size() - 1]);
}

std::string_view QpsLines::text() const { return text::trim(lines_.text()); }

std::string_view QpsLines::after_first_word() const {
  return text::trim(lines_.text().substr(column_of_word(0) + words_[0].size()));
}

std::string_view QpsLines::row_name() const {
  if (words_.size() <= 2) return words_[1];
  const Range field = fixed_columns[1];
  if (column_of_word(1) >= field.begin && std::ssize(lines_.text()) <= field.end) return after_first_word();
  return words_[2].starts_with('$') ? words_[1] : "";
}

Words QpsLines::entry_fields(QpsSection section) const {
  const bool of_q = section >= QpsSection::triangle;
  const auto is_known = [&](std::string_view name) { return of_q ? is_column(name) : model_.has_row(name); };
  const auto is_comment = [&](std::string_view word) { return word.starts_with('$') && !is_known(word); };
  Words fields;
  const Words fixed = fields_with_blanks(lines_.text()).value_or(Words());
  const bool may_be_fixed = fixed[0].empty() && !fixed[3].empty();
  // Words that merely happen to fall into the fixed columns would not make a known name.
  if (may_be_fixed && is_known(fixed[2])) {
    const bool has_second = !(fixed[4].empty() && fixed[5].empty()) && !is_comment(fixed[4]);
    for (std::size_t k = 1; k < (has_second ? 6 : 4); ++k) fields.add(fixed[k]);
    return fields;
  }
  std::size_t count = std::min<std::size_t>(words_.size(), 2);
  while (count < words_.size() && !is_comment(words_[count])) ++count;
  const bool continues_column = !model_.columns.empty() && column_of_word(0) >= fixed_columns[2].begin;
  const bool may_omit = section == QpsSection::columns ? continues_column : !of_q;
  const bool omits = count % 2 == 0;
  if (count < 2 || count > 5 || (omits && !may_omit)) {
    if (may_be_fixed && !of_q) throw unknown_row(fixed[2]);
    throw malformed(of_q ? "two columns and a number" : "a name, and one or two pairs of a row and a number");
  }
  if (omits) fields.add("");
  for (std::size_t k = 0; k < count; ++k) fields.add(words_[k]);
  return fields;
}

std::array<std::string_view, 3> QpsLines::bound_fields(bool needs_value) const {
  const Words fixed = fields_with_blanks(lines_.text()).value_or(Words());
  if (fixed[0] == words_[0] && is_column(fixed[2]) && fixed[4].empty() && !(needs_value && fixed[3].empty())) {
    return {fixed[1], fixed[2], fixed[3]};
  }
  const std::size_t count = words_[4].starts_with('$') ? 4 : words_.size();
  if (count > 4 || count < (needs_value ? 3 : 2)) throw malformed("a kind of bound, a set, a column and a number");
  const bool has_set = count == 4 || (count == 3 && !needs_value && (is_column(words_[2]) || !is_column(words_[1])));
  if (has_set) return {words_[1], words_[2], words_[3]};
  if (needs_value && !is_column(words_[1]) && is_column(words_[2])) throw malformed("a number after the column");
  return {"", words_[1], words_[2]};
}

double QpsLines::parse_number(std::string_view word) const {
  // Nearly every number is plain, and parsing numbers takes much of the time of reading a large file.
  double plain = 0;
  const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), plain);
  if (fault == std::errc() && end == word.data() + word.size() && std::isfinite(plain)) return plain;
  if (const std::optional<double> value = parse_real_or_infinity(word)) return *value;
  throw lines_.error(quote_word(word) + " is not a number that a double can hold");
}

double QpsLines::parse_finite(std::string_view word) const {
  const double value = parse_number(word);
  if (std::isinf(value)) throw lines_.error(quote_word(word) + " is infinite, which only a side or a bound may be");
  return value;
}

InputError QpsLines::malformed(std::string_view due) const {
  return lines_.error(fmt::format("expected {}, but found {}{}", due, quote_word(text()),
                                  lines_.is_ended() ? "" : "; the file may be cut short"));
}

InputError QpsLines::unknown_row(std::string_view name) const {
  return lines_.error(fmt::format("unknown row {}: ROWS does not list it", quote_word(name)));
}

}  // namespace qpforge::detail::formats
