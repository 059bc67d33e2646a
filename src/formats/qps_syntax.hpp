#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "formats/words.hpp"
#include "qpforge/index.hpp"

// This header holds the syntax of single lines, which the reader and the writer of QPS share.
namespace qpforge::detail::formats {

/// The columns of the fixed format, from 0: a kind, two names, a number, a name and a number.
inline constexpr std::array<Range, 6> fixed_columns{{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};

/// The free format has no room for a blank in a name. We write another character, and name it after this comment.
inline constexpr std::string_view blank_comment = "* qpforge: a blank in a name is written as ";
/// A blank is written as the first of these characters that occurs in no name.
inline constexpr std::string_view stand_ins_for_a_blank = "_~^|@!?;`";

/// A name that is a keyword gets underscores at one end. We write the result after this comment.
inline constexpr std::string_view renamed_comment =
    "* qpforge: the underscores around a keyword are no part of the name ";

/// What the comments of a file say of its problem.
class QpsComments {
 public:
  void take(std::string_view comment);
  /// PuLP states the objective's sense only in a comment.
  bool asks_for_maximum() const { return asks_for_maximum_; }
  /// Undoes what our export did to a name.
  void restore(std::string& name) const;

 private:
  bool asks_for_maximum_ = false;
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

/// Returns the keyword of the section that `line` starts, or null for a line of data. `words` are the line's words.
const QpsKeyword* section_started_by(std::string_view line, const Words& words);

/// Whether a line can hold the name, if need be with a stand-in for its blanks.
bool is_qps_name(std::string_view name);
/// Whether HiGHS, Clp or SCIP would take a name for a word of the format. A variable's name starts a line, where HiGHS
/// looks for the sections that have arguments.
bool is_mps_keyword(std::string_view name, bool is_variable);
/// Returns the name without the underscores around it if that is a keyword, and "" otherwise.
std::string_view keyword_inside(std::string_view name);

/// Returns the six fields of the fixed format, if the line keeps to its columns and a name has a blank in it. Only then
/// would splitting the line into words misread it.
std::optional<Words> fields_with_blanks(std::string_view line);

}  // namespace qpforge::detail::formats
