#pragma once

#include <stdexcept>

#include "qpforge/names.hpp"
#include "solutions/name_matcher.hpp"
#include "solutions/solver_answer.hpp"

namespace qpforge::detail::solutions {

/// An error at the place in a file that a reader has reached. The caller of the reader adds the file's name and that
/// place.
struct ParseError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An error of the file as a whole, which belongs to no one line.
struct WholeFileError : ParseError {
  using ParseError::ParseError;
};

/// A vector whose entries come in any order, each at most once.
class ListedVector {
 public:
  /// `kind` is "variable" or "row".
  ListedVector(const NameMatcher& names, const char* kind) : names_(names), kind_(kind) {}

  /// Sets entry k. Throws ParseError for an index that is repeated or out of range.
  void set(Index k, double value);
  Index listed() const { return listed_; }
  Index unlisted() const { return names_.count() - listed_; }
  /// The index after the last one that was set.
  Index next() const { return next_; }
  /// Returns a message that says how many entries are missing, and names the first.
  std::string missing_entries() const;
  /// Moves the vector out. The entries that were not set are 0.
  std::vector<double> take();

 private:
  const NameMatcher& names_;
  const char* kind_;
  std::vector<double> values_;
  std::vector<bool> is_set_;
  Index listed_ = 0;
  Index next_ = 0;
};

/// Whether a format lists every variable, or leaves out those that are 0.
enum class Zeros {
  listed,
  left_out,
  /// Zeros are left out, and a file that has lost other entries too, as by being cut short, still looks whole.
  left_out_or_lost,
};

/// Collects what a reader finds, and matches it to the problem. Its functions throw ParseError.
class AnswerBuilder {
 public:
  AnswerBuilder(Names names, Index n, Index m);

  /// Returns the index of a variable, or nothing for one that a solver adds to a problem. An unknown name is an error.
  /// The index `likely` is tried first.
  std::optional<Index> find_variable(std::string_view name, Index likely) const;
  /// Returns the index of a row. An unknown name is an error. The index `likely` is tried first.
  Index find_row(std::string_view name, Index likely) const;
  /// Whether solvers add such a variable: the slack of a ranged row, or the value of the quadratic objective.
  bool is_auxiliary(std::string_view name) const;
  /// Makes the error for a name that is missing from `own`, which is `variables` or `rows`.
  ParseError unknown_name_error(const NameMatcher& own, std::string_view name) const;
  /// Throws unless the sizes that a file states are those of the problem.
  void require_sizes(Index columns, Index row_count) const;

  /// Reads an entry of a vector, and notes its digits. A solver's NaN or infinity is kept, for the grade to report.
  double parse_entry(std::string_view word);
  /// Reads a variable's value and perhaps its reduced cost. Either may be empty.
  void add_variable(std::optional<Index> j, std::string_view value, std::string_view reduced_cost = {});

  /// Returns the answer. Multipliers that were given only in part are left out.
  SolverAnswer finish(Zeros zeros);

  const NameMatcher variables;
  const NameMatcher rows;
  const std::string objective_name;
  ListedVector x{variables, "variable"};
  ListedVector reduced_costs{variables, "variable"};
  ListedVector row_duals{rows, "row"};
  std::string status;
  FileFacts facts;
  bool has_point = false;  ///< A reader sets this if the file has a point, which may list no entry since all are 0.

 private:
  int most_digits_ = 0;
};

}  // namespace qpforge::detail::solutions
