#include "text/vector_start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "text/console_text.hpp"
#include "text/list_syntax.hpp"
#include "text/number.hpp"
#include "text/pattern.hpp"
#include "text/row_fields.hpp"

namespace qpforge::detail::text {
namespace {

/// Whether the row starts with what a spreadsheet shows, in its common languages, in a cell whose formula failed.
bool is_cell_error(std::string_view row) {
  static const Pattern error(
      R"(["']?(#(\xC2[\xA1\xBF])?((div/0|value|valeur|valor|valore|wert|waarde|ref|rif|bezug|verw|num|zahl|getal)"
      R"(|nombre|null|nul|nulo|deling\.door\.0|deel/0|spill|calc|field|blocked|connect|busy|unknown|error)!)"
      R"(|(name|nom|nome|nombre|naam)\?|(n/a|n/d|n/b|nv|getting_data|undef)(?![a-z]))|err:5\d\d\b))");
  return row.substr(0, 5).find_first_of("#:") != std::string_view::npos && error.starts(lower_case(row.substr(0, 32)));
}

/// Whether the row starts with what programs print in place of a number, such as "NaN". That must not pass for a header
/// or a comment.
bool stands_for_no_number(std::string_view row) {
  static constexpr std::array<std::string_view, 11> words{"nan",  "inf",  "infinity", "\u221E",    "na", "n/a",
                                                          "null", "none", "missing",  "undefined", "nil"};
  if (row.empty() || is_digit(row[0])) return false;
  if (is_cell_error(row)) return true;
  row.remove_prefix(std::min(row.find_first_not_of("\"'+-"), row.size()));
  row = row.substr(0, 16);
  return std::ranges::count(words, lower_case(row.substr(0, row.find_first_of("\"',; \t(>")))) > 0;
}

/// Microsoft's C library prints infinity and NaN as 1.#INF, -1.#IND and 1.#QNAN.
bool continues_a_number(std::string_view line, std::size_t hash) {
  const std::string_view word = line.substr(hash + 1, 3);
  return line[hash - 1] == '.' && (word == "INF" || word == "IND" || word == "QNA" || word == "SNA");
}

std::string_view before_vector_comment(std::string_view line) {
  if (line.starts_with('%') || (line.starts_with('#') && !stands_for_no_number(line))) return {};
  for (std::size_t k = 1; k < line.size(); ++k) {
    // The % of "50%" starts no comment, so that the field is refused and not read as 50.
    const bool percent =
        line[k] == '%' && std::string_view(" \t;]").find(line[k - 1]) != std::string_view::npos && k + 1 < line.size();
    if (percent || (line[k] == '#' && !stands_for_no_number(line.substr(k)) && !continues_a_number(line, k)))
      line = line.substr(0, k);
  }
  std::size_t slashes = line.find("//");
  // Julia writes a half as 1//2.
  if (slashes != std::string_view::npos && slashes > 0 && slashes + 2 < line.size() && is_digit(line[slashes - 1]) &&
      is_digit(line[slashes + 2]))
    slashes = std::string_view::npos;
  return is_cell_error(line) ? line : trim(line.substr(0, std::min(line.find('!'), slashes)));
}

/// A header starts with a word. A damaged first entry, such as "(2.5)" or "~1", must not vanish as one.
bool is_header(std::string_view row) {
  const auto in_word = [](unsigned char c) { return c >= 0x80 || std::isalnum(c) != 0; };
  const std::string_view word = row.substr(std::ranges::find_if(row, in_word) - row.begin());
  const bool full_width_digit = word >= "\uFF10" && word < "\uFF1A";
  return !word.empty() && !is_digit(word[0]) && !word.starts_with("\u2212") && !full_width_digit &&
         !stands_for_no_number(word) && !is_cell_error(row) && !starts_with_numpy_scalar(word);
}

/// Whether the row ends in a number with a point, as "about 1.5" does. Only a known length can show that such a row is
/// a title and not an entry.
bool ends_in_fraction(std::string_view row) {
  const std::string_view last = row.substr(row.find_last_of(" \t") + 1);
  return last.find('.') != std::string_view::npos && parse_real(last);
}

/// pandas and R leave the first cell of the header empty if it stands over an index.
bool heads_an_index(std::string_view header, std::string_view first_row) {
  static const Pattern empty_then_name(R"(("")?[,;\t][^,;\t]+$)");
  static const Pattern index_then_entry(R"("?[01]"?[,;\t][^,;\t]+$)");
  return empty_then_name.starts(header) && index_then_entry.starts(first_row);
}

/// A line such as "x = [1, 2]" or "n = 2" is a title if plain numbers follow. Otherwise it may be the vector.
class NamedLines {
 public:
  enum Kind { bare_numbers, typed_list, printed_list };

  void add(Index line, Kind kind) {
    if (line_ == 0 || kind > kind_) {
      *this = {};
      line_ = line;
      kind_ = kind;
    } else if (kind == kind_ && rival_ == 0) {
      rival_ = line;
    }
  }

  /// Returns the line of the likeliest kind, or 0 if there is none. Throws InputError if two lines are equally likely.
  Index choose(const Lines& lines) const {
    if (rival_ == 0) return line_;
    throw lines.error_at(rival_, fmt::format("this line and line {} could each be the vector; keep only one", line_));
  }

 private:
  Index line_ = 0;
  Index rival_ = 0;
  Kind kind_ = bare_numbers;
};

}  // namespace

std::string_view strip_comment(std::string_view line) {
  const std::string_view row = before_vector_comment(line);
  return after_prompt(row).empty() || without_empty_cells(row).empty() ? std::string_view() : row;
}

VectorStart find_vector_start(Lines& lines, const VectorRules& rules) {
  VectorStart start;
  std::string_view header;
  NamedLines named;
  for (bool size_line_follows = false; lines.next();) {
    size_line_follows |= lines.text().starts_with("%%MatrixMarket matrix array");
    const std::string_view row = strip_comment(lines.text());
    if (row.empty() || std::exchange(size_line_follows, false) || is_size_line(row)) continue;
    const std::string_view typed = after_prompt(row);
    const std::string_view value = after_name(typed);
    const std::optional<std::string_view> entries = after_list_opening(value);
    const bool is_list = entries && !is_header(*entries);
    const bool is_labelled = value.size() < row.size();
    if (is_list && (brackets_left_open(value) > 0 || !(is_labelled || is_header(row)))) {
      start.first_line = lines.number();
    } else if (is_list) {
      named.add(lines.number(), typed.size() < row.size() ? NamedLines::typed_list : NamedLines::printed_list);
    } else if (is_labelled && !value.empty() && !is_header(value) && !is_size_line(value) && rules.length != 0) {
      named.add(lines.number(), NamedLines::bare_numbers);
    } else if (row != ",0" && !(is_header(row) && (rules.length || !ends_in_fraction(row)))) {
      start.first_line = lines.number();
      start.has_index = heads_an_index(header, row);
    }
    if (start.first_line != 0) return start;
    header = row;
    start.header_line = lines.number();
  }
  start.first_line = named.choose(lines);
  start.is_one_line = start.first_line != 0;
  if (start.is_one_line) start.header_line = 0;
  return start;
}

}  // namespace qpforge::detail::text
