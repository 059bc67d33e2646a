#include "text/vector_text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "text/lines.hpp"
#include "text/number.hpp"
#include "text/row_fields.hpp"
#include "text/vector_faults.hpp"

namespace qpforge::detail::text {
namespace {

/// What programs print in place of a number. It must not pass for a header or a comment.
bool stands_for_no_number(std::string_view row) {
  static constexpr std::array<std::string_view, 15> words{"nan",     "inf",    "infinity", "\u221E", "na",
                                                          "n/a",     "null",   "none",     "#n/a",   "#div/0!",
                                                          "#value!", "#name?", "#num!",    "#ref!",  "missing"};
  if (row.empty() || is_digit(row[0])) return false;
  row.remove_prefix(std::min(row.find_first_not_of("\"'+-"), row.size()));
  row = row.substr(0, 16);
  return std::ranges::count(words, lower_case(row.substr(0, row.find_first_of("\"',; \t(")))) > 0;
}

std::string_view before_vector_comment(std::string_view line) {
  if (line.starts_with('%') || (line.starts_with('#') && !stands_for_no_number(line))) return {};
  for (std::size_t k = 1; k < line.size(); ++k) {
    // "50%" is no comment, and no number either.
    const bool percent = line[k] == '%' && (line[k - 1] == ' ' || line[k - 1] == '\t') && k + 1 < line.size();
    if (percent || (line[k] == '#' && !stands_for_no_number(line.substr(k)))) line = line.substr(0, k);
  }
  return line.starts_with('#') ? line : trim(line.substr(0, std::min(line.find('!'), line.find("//"))));
}

/// A header starts with a word. A damaged first entry, such as "(2.5)" or "~1", must not vanish as one.
bool is_header(std::string_view row) {
  const auto in_word = [](unsigned char c) { return c >= 0x80 || std::isalnum(c) != 0; };
  const std::string_view word = row.substr(std::ranges::find_if(row, in_word) - row.begin());
  const bool full_width_digit = word >= "\uFF10" && word < "\uFF1A";
  return !word.empty() && !is_digit(word[0]) && !word.starts_with("\u2212") && !full_width_digit &&
         !stands_for_no_number(word);
}

/// As in "about 1.5", which only a known length can show to be a title and no entry.
bool ends_in_fraction(std::string_view row) {
  const std::string_view last = row.substr(row.find_last_of(" \t") + 1);
  return last.find('.') != std::string_view::npos && parse_real(last);
}

class VectorText {
 public:
  VectorText(std::string_view bytes, const std::string& source, const VectorRules& rules)
      : lines_(bytes, source), rules_(rules) {}

  std::vector<double> parse() && {
    bool size_line_follows = false;
    while (lines_.next()) {
      size_line_follows |= values_.empty() && lines_.text().starts_with("%%MatrixMarket matrix array");
      const std::string_view row = before_vector_comment(lines_.text());
      if (row.empty() || std::exchange(size_line_follows, false)) continue;
      if (values_.empty() && list_line_ == 0 && is_header(row) && (rules_.length || !ends_in_fraction(row))) {
        header_line_ = lines_.number();
      } else {
        add_row(inside_brackets(row));
      }
    }
    check_whole();
    return std::move(values_);
  }

 private:
  std::string_view inside_brackets(std::string_view row) {
    if (list_closed_) throw lines_.error(excerpt(row) + " follows the end of the list");
    if (values_.empty() && list_line_ == 0 && row.starts_with('[')) {
      list_line_ = lines_.number();
      row.remove_prefix(1);
    }
    if (row.ends_with("];")) row.remove_suffix(1);
    list_closed_ = list_line_ != 0 && row.ends_with(']');
    return row.substr(0, row.size() - (list_closed_ ? 1 : 0));
  }

  void add_row(std::string_view row) {
    const Index before = std::ssize(values_);
    RowFields fields(row, lines_);
    while (const std::optional<std::string_view> field = fields.next()) add_entry(*field);
    const Index count = std::ssize(values_) - before;
    if (count == 0) return;
    last_line_ = lines_.number();
    mixed_commas_ |= fields.has_spaced_comma() && !fields.doubtful_comma().empty();
    if (comma_line_ == 0 && !fields.doubtful_comma().empty()) {
      comma_line_ = lines_.number();
      doubtful_comma_ = fields.doubtful_comma();
    }
    if (count > 1 && wide_line_ == 0) wide_line_ = lines_.number();
    if (before == 0 || wide_line_ == 0 || list_line_ != 0) return;
    if (comma_line_ != 0) throw lines_.error_at(comma_line_, decimal_comma_fault(doubtful_comma_));
    throw lines_.error_at(wide_line_, rules_.name + " must be one row or one column, but this line has several " +
                                          "numbers and it is not the only one with numbers");
  }

  void add_entry(std::string_view field) {
    const std::optional<double> value = parse_real(field);
    if (!value) throw lines_.error(excerpt(field) + " is not a finite number");
    if (const auto fault = entry_fault(rules_, std::ssize(values_), *value)) throw lines_.error(*fault);
    if (std::ssize(values_) == rules_.length) surplus_line_ = lines_.number();
    values_.push_back(*value);
  }

  void check_whole() const {
    if (list_line_ != 0 && !list_closed_) throw lines_.error_at(list_line_, "the list has no closing ']'");
    // The right length settles what the commas in "1,5, 2" mean. Nothing else does.
    if (mixed_commas_ && !rules_.length) throw lines_.error_at(comma_line_, decimal_comma_fault(doubtful_comma_));
    std::optional<std::string> fault = length_fault(rules_, std::ssize(values_));
    if (!fault) return;
    if (surplus_line_ != 0 && comma_line_ != 0) {
      *fault += fmt::format("; if {} has a decimal comma, write a point", excerpt(doubtful_comma_));
    } else if (surplus_line_ == 0 && header_line_ != 0) {
      *fault += fmt::format("; line {} was taken for a header", header_line_);
    }
    throw lines_.error_at(surplus_line_ != 0 ? surplus_line_ : std::max({last_line_, header_line_, Index{1}}), *fault);
  }

  Lines lines_;
  const VectorRules& rules_;
  std::vector<double> values_;
  std::string_view doubtful_comma_;
  bool mixed_commas_ = false;
  bool list_closed_ = false;
  // Where each was seen, or 0.
  Index header_line_ = 0;
  Index list_line_ = 0;
  Index wide_line_ = 0;
  Index comma_line_ = 0;
  Index surplus_line_ = 0;
  Index last_line_ = 0;
};

}  // namespace

std::vector<double> parse_vector_text(std::string_view bytes, const std::string& source, const VectorRules& rules) {
  return VectorText(bytes, source, rules).parse();
}

}  // namespace qpforge::detail::text
