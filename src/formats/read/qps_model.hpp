#pragma once

#include <limits>

#include "formats/name_index.hpp"
#include "formats/qps_syntax.hpp"
#include "formats/read/imported.hpp"
#include "text/line_stream.hpp"

namespace qpforge::detail::formats {

/// What the sections of a QPS file state, before the format's defaults and conventions are applied.
struct QpsModel {
  /// NaN marks what the file has not stated, since it cannot state NaN.
  static constexpr double unstated = std::numeric_limits<double>::quiet_NaN();

  struct Row {
    char kind;  ///< 'e', 'l' or 'g'.
    double rhs = unstated;
    double range = unstated;
  };
  struct Column {
    double cost = unstated;
    double lower = unstated;
    double upper = unstated;
  };
  /// A column that COLUMNS does not list. HiGHS and Clp leave one out if it has no cost and no entry in A.
  struct Unlisted {
    Index column;
    Index line;
    bool in_writers_set;  ///< Whether it appeared in a set of bounds called BOUND, as those two solvers call theirs.
  };

  bool has_row(std::string_view name) const { return row_names.find(name) || free_row_names.find(name); }

  Names names;  ///< Only the problem's name and the objective's are kept here.
  bool maximise = false;
  std::string sense_source = "OBJSENSE is MAX";  ///< The reason for maximising, as the warning states it.
  QpsComments comments;
  NameIndex row_names;
  NameIndex free_row_names;  ///< The names of the N rows, the objective among them.
  NameIndex column_names;
  std::vector<Row> rows;
  std::vector<Column> columns;
  std::vector<Unlisted> unlisted;
  double objective_rhs = unstated;
  EntryList a_entries;
  EntryList q_entries;
  Listing q_listing = Listing::one_triangle;
  std::vector<std::string> warnings;
};

/// Applies the format's defaults and conventions to the model. `lines` names the file in messages.
Imported build_problem(QpsModel model, const text::LineStream& lines);

}  // namespace qpforge::detail::formats
