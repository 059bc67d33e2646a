#pragma once

#include "formats/write/column_order.hpp"
#include "formats/write/qps_cards.hpp"

namespace qpforge::detail::formats {

/// The sections of a QPS file from ROWS to ENDATA, each cut into pieces that can be written independently.
class QpsSections {
 public:
  struct Section {
    Index pieces;
    /// Writes one piece, whose number must be this rank's modulo the number of ranks. The call is not collective.
    std::function<void(Index piece, QpsCards& out)> write;
  };

  /// Counts the lines and sorts A by column. Throws InputError for a row whose sides cross. The call is collective.
  QpsSections(verify::Scan& scan, const Survey& survey, const QpsNames& names,
              const std::filesystem::path& scratch_neighbour);
  QpsSections(const QpsSections&) = delete;
  QpsSections& operator=(const QpsSections&) = delete;

  const std::vector<Section>& sections() const { return sections_; }
  Index lines() const { return lines_; }
  /// How many rows have two sides that no range gives exactly.
  Index rounded_ranges() const { return counts_.rounded_ranges; }

 private:
  struct Counts {
    Index right_sides = 0;
    Index ranges = 0;
    Index rounded_ranges = 0;
    Index bounds = 0;
  };
  using PartWriter = void (QpsSections::*)(Range part, QpsCards& out);

  static Counts count_lines(verify::Scan& scan);
  /// Adds a section that has `lines` lines below its name. Its `items` rows, columns or steps are written `length` at a
  /// time.
  void add(std::string_view name, Index lines, Index items, Index length, PartWriter write);

  void write_rows(Range rows, QpsCards& out);
  void write_columns(Range pieces, QpsCards& out);
  void write_right_sides(Range rows, QpsCards& out);
  void write_ranges(Range rows, QpsCards& out);
  void write_bounds(Range columns, QpsCards& out);
  void write_hessian(Range steps, QpsCards& out);

  const store::Source& source_;
  const QpsNames& names_;
  Counts counts_;
  ColumnOrder by_columns_;
  std::vector<Section> sections_;
  Index lines_ = 0;
};

}  // namespace qpforge::detail::formats
