#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "formats/words.hpp"
#include "qpforge/index.hpp"

// What the reader and the writer of QPS know of single lines.
namespace qpforge::detail::formats {

/// The columns of the fixed format, from 0: a kind, two names, a number, a name and a number.
inline constexpr std::array<Range, 6> fixed_columns{{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};

/// The free format has no room for a blank in a name. We write another character, and name it after this comment.
inline constexpr std::string_view blank_comment = "* qpforge: a blank in a name is written as ";
/// The first of these characters that no name has is the one.
inline constexpr std::string_view stand_ins_for_a_blank = "_~^|@!?;`";

/// A name that is a keyword gets underscores at one end. We write the result after this comment.
inline constexpr std::string_view renamed_comment =
    "* qpforge: the underscores around a keyword are no part of the name ";

/// What the comments of a file say of its problem.
class QpsComments {
 public:
  void take(std::string_view comment);
  /// PuLP states the objective's sense only in a comment.
  bool ask_for_a_maximum() const { return ask_for_a_maximum_; }
  /// Undoes what our export did to a name.
  void restore(std::string& name) const;

 private:
  bool ask_for_a_maximum_ = false;
  char blank_ = ' ';
  std::set<std::string, std::less<>> renamed_;
};

enum class QpsSection {
  name,
  sense,
  objective_name,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  triangle,
  matrix,
  refused,
  end
};

struct QpsKeyword {
  std::string_view word;
  QpsSection section;
  bool has_arguments = false;
  std::string_view holds{};  ///< What a refused section holds, for the message.
  std::string_view remedy{};
};

/// The section that `line` starts, if it is no line of data. `words` are its words.
const QpsKeyword* section_started_by(std::string_view line, const Words& words);

/// Whether a line can hold the name, if need be with a stand-in for its blanks.
bool is_qps_name(std::string_view name);
/// Whether HiGHS, Clp or SCIP would take a name for a word of the format. A variable's name starts a line, where HiGHS
/// looks for the sections that have arguments.
bool is_mps_keyword(std::string_view name, bool is_variable);
/// The keyword that a name is without the underscores around it, or nothing.
std::string_view keyword_inside(std::string_view name);

/// The six fields, if the line keeps to the fixed columns and reads otherwise than by words: a name has a blank in it.
std::optional<Words> fields_with_blanks(std::string_view line);

}  // namespace qpforge::detail::formats
