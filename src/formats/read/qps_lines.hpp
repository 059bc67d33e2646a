#pragma once

#include "formats/qps_syntax.hpp"
#include "formats/read/qps_model.hpp"

namespace qpforge::detail::formats {

/// Cuts the lines of a QPS file into fields. The fixed and the free format differ only where a name has a blank in it,
/// so each line decides alone, by the names that `model` has so far.
class QpsLines {
 public:
  QpsLines(text::LineStream& lines, const QpsModel& model) : lines_(lines), model_(model) {}

  /// Moves to the next line that is not a comment. Returns false at the end.
  bool next();
  const Words& words() const { return words_; }
  /// The current line, without the blanks at its ends.
  std::string_view text() const;
  std::string_view after_first_word() const;
  const QpsComments& comments() const { return comments_; }

  /// The name on a line of ROWS, or "" if the line is malformed.
  std::string_view row_name() const;
  /// The fields of a line of entries: a column or a set, which is empty if it is left out, and then one or two pairs of
  /// a name and a number.
  Words entry_fields(QpsSection section) const;
  /// The set, the column and the value on a line of BOUNDS. The set and the value may be empty.
  std::array<std::string_view, 3> bound_fields(bool needs_value) const;

  double parse_number(std::string_view word) const;
  double parse_finite(std::string_view word) const;
  InputError malformed(std::string_view due) const;
  InputError unknown_row(std::string_view name) const;

 private:
  static constexpr Index idle_bytes = Index{1} << 26;

  void refuse_idle_text();
  bool is_entry() const;
  bool is_column(std::string_view name) const { return model_.column_names.find(name).has_value(); }
  Index column_of_word(std::size_t k) const { return words_[k].data() - lines_.text().data(); }

  text::LineStream& lines_;
  const QpsModel& model_;
  Words words_;
  QpsComments comments_;
  Index allowed_bytes_ = idle_bytes;
};

}  // namespace qpforge::detail::formats
