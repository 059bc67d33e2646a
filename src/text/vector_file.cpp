#include "text/vector_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "support/units.hpp"
#include "text/console_text.hpp"
#include "text/input_file.hpp"
#include "text/lines.hpp"
#include "text/list_syntax.hpp"
#include "text/npy.hpp"
#include "text/number.hpp"
#include "text/row_fields.hpp"
#include "text/vector_faults.hpp"
#include "text/vector_start.hpp"

namespace qpforge::detail::text {
namespace {

/// Parses one row, one column, or a list over any number of lines, as typed, saved or copied from a console.
class VectorText {
 public:
  VectorText(std::string_view bytes, const std::string& source, const VectorRules& rules)
      : lines_(bytes, source), rules_(rules), start_(find_vector_start(lines_, rules)) {}

  std::vector<double> parse() && {
    lines_.rewind();
    while (start_.first_line != 0 && lines_.next()) {
      if (lines_.number() < start_.first_line) continue;
      std::string_view row = strip_comment(lines_.text());
      if (lines_.number() == start_.first_line) {
        row = after_name(after_prompt(row));
        if (std::string_view rest = row; after_list_opening(row) && !take_position(rest)) list_.emplace(row, lines_);
      }
      list_ ? add_to_list(row) : add_row(row);
      if (start_.is_one_line) break;
    }
    check_whole();
    return std::move(values_);
  }

 private:
  Index count() const { return std::ssize(values_); }

  /// Line breaks mean nothing in a list. Semicolons and inner brackets end its rows.
  void add_to_list(std::string_view row) {
    while (const std::optional<ListSyntax::Piece> piece = list_->next(row)) {
      RowFields fields(piece->entries, lines_);
      for (bool joined = piece->is_nested; const std::optional<std::string_view> field = fields.next(); joined = true) {
        has_rows_ |= row_ended_;
        has_columns_ |= joined && !row_ended_ && count() > 0;
        row_ended_ = fields.took_semicolon();
        add_entry(*field);
      }
      note_commas(fields);
      row_ended_ |= piece->ends_row && count() > 0;
      if (has_rows_ && has_columns_) throw lines_.error(must_be_a_vector("this list has several of each"));
    }
  }

  void add_row(std::string_view row) {
    take_labels(row);
    const Index before = count();
    RowFields fields(row, lines_);
    if (start_.has_index) take_index(fields);
    while (const std::optional<std::string_view> field = fields.next()) add_entry(*field);
    if (count() == before) return;
    note_commas(fields);
    if (count() - before > 1 && wide_line_ == 0) wide_line_ = lines_.number();
    if (before == labelled_entry_ || wide_line_ == 0) return;
    if (comma_line_ != 0) throw lines_.error_at(comma_line_, decimal_comma_fault(doubtful_comma_));
    throw lines_.error_at(wide_line_,
                          must_be_a_vector("this line has several numbers and it is not the only one with numbers"));
  }

  /// A console breaks a long row into lines, and labels each with the position of its first entry.
  void take_labels(std::string_view& row) {
    if (const std::optional<Index> power = common_power_of_ten(row); power && count() == 0) {
      exponent_ = fmt::format("e{}", *power);
      row = {};
    }
    const bool repeats_first_row = row.starts_with("[1,]") && labelled_entry_ == count();
    const std::optional<Index> position = take_position(row);
    if (!position || repeats_first_row) return;
    if (*position != count() + 1) {
      throw lines_.error(fmt::format("the label says entry {}, but entry {} is next; is this a table, or a part of {}?",
                                     *position, count() + 1, rules_.name));
    }
    labelled_entry_ = count();
  }

  void take_index(RowFields& fields) {
    const std::optional<std::string_view> field = fields.next_label();
    if (!field) return;
    if (count() == 0) first_index_ = parse_integer(*field).value_or(0);
    if (parse_integer(*field) == first_index_ + count()) return;
    throw lines_.error(
        fmt::format("the index {} is out of order; expected {}", excerpt(*field), first_index_ + count()));
  }

  void add_entry(std::string_view field) {
    std::optional<double> value = exponent_.empty() ? parse_real(field) : parse_real(std::string(field) + exponent_);
    if (!value && exponent_.empty()) value = parse_typed_real(field);
    if (!value && is_ellipsis(field)) {
      throw lines_.error(excerpt(field) + " stands for entries that were not printed; print them all, or save a file");
    }
    if (!value) throw lines_.error(excerpt(field) + " is not a finite number");
    if (const auto fault = entry_fault(rules_, count(), *value)) throw lines_.error(*fault);
    if (count() == rules_.length) surplus_line_ = lines_.number();
    last_line_ = lines_.number();
    values_.push_back(*value);
  }

  void note_commas(const RowFields& fields) {
    if (fields.doubtful_comma().empty()) return;
    mixed_commas_ |= fields.has_spaced_comma();
    if (comma_line_ != 0) return;
    comma_line_ = lines_.number();
    doubtful_comma_ = fields.doubtful_comma();
  }

  std::string must_be_a_vector(std::string_view but) const {
    return fmt::format("{} must be one row or one column, but {}", rules_.name, but);
  }

  void check_whole() const {
    if (list_) list_->finish();
    // The right length settles what the commas in "1,5, 2" mean. Nothing else does.
    if (mixed_commas_ && !rules_.length) throw lines_.error_at(comma_line_, decimal_comma_fault(doubtful_comma_));
    std::optional<std::string> fault = length_fault(rules_, count());
    if (!fault) return;
    if (surplus_line_ != 0 && comma_line_ != 0) {
      *fault += fmt::format("; if {} has a decimal comma, write a point", excerpt(doubtful_comma_));
    } else if (surplus_line_ == 0 && start_.header_line != 0) {
      *fault += fmt::format("; line {} was taken for a header", start_.header_line);
    }
    const Index last = std::max({last_line_, start_.header_line, Index{1}});
    throw lines_.error_at(surplus_line_ != 0 ? surplus_line_ : last, *fault);
  }

  Lines lines_;
  const VectorRules& rules_;
  const VectorStart start_;
  std::vector<double> values_;
  std::string exponent_;  ///< This text is appended to each entry, so that a common factor adds no rounding.
  Index labelled_entry_ = 0;
  Index first_index_ = 0;
  std::string_view doubtful_comma_;
  bool mixed_commas_ = false;
  std::optional<ListSyntax> list_;
  bool row_ended_ = false;
  bool has_rows_ = false;
  bool has_columns_ = false;
  // The lines of the first row with several entries, the first doubtful comma, the first entry too many, and the last
  // entry. Each is 0 until it is seen.
  Index wide_line_ = 0;
  Index comma_line_ = 0;
  Index surplus_line_ = 0;
  Index last_line_ = 0;
};

}  // namespace

std::vector<double> parse_vector(std::string_view bytes, const std::string& source, const VectorRules& rules) {
  return is_npy(bytes) ? parse_npy(bytes, source, rules) : VectorText(bytes, source, rules).parse();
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
