#pragma once

#include <stdexcept>

#include "qpforge/names.hpp"
#include "solutions/name_matcher.hpp"
#include "solutions/solver_answer.hpp"

namespace qpforge::detail::solutions {

/// A fault at the place that a reader has reached. The caller of the reader adds the file's name and that place.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A fault of the file as a whole, which no one line has.
struct FileFault : Fault {
  using Fault::Fault;
};

/// A vector whose entries come in any order, each at most once.
class ListedVector {
 public:
  /// `kind` is "variable" or "row".
  ListedVector(const NameMatcher& names, const char* kind) : names_(names), kind_(kind) {}

  /// Throws Fault for an index that is repeated or out of range.
  void set(Index k, double value);
  Index listed() const { return listed_; }
  Index unlisted() const { return names_.count() - listed_; }
  /// The index after the last one that was set.
  Index next() const { return next_; }
  /// Says how many entries are missing, and names the first.
  std::string missing_entries() const;
  /// The entries that were not set are 0.
  std::vector<double> take();

 private:
  const NameMatcher& names_;
  const char* kind_;
  std::vector<double> values_;
  std::vector<bool> is_set_;
  Index listed_ = 0;
  Index next_ = 0;
};

/// Whether a format lists every variable.
enum class Zeros {
  listed,
  left_out,
  left_out_unsurely,  ///< A file that lacks other entries too, as one that is cut short does, still looks whole.
};

/// Collects what a reader finds, and matches it to the problem. Its functions throw Fault.
class AnswerBuilder {
 public:
  AnswerBuilder(Names names, Index n, Index m);

  /// The index of a variable, or nothing for one that a solver adds to a problem. An unknown name is a fault.
  std::optional<Index> variable(std::string_view name, Index likely) const;
  Index row(std::string_view name, Index likely) const;
  /// Whether solvers add such a variable: the slack of a ranged row, or the value of the quadratic objective.
  bool is_auxiliary(std::string_view name) const;
  /// The Fault for a name that is not one of `own`, which is `variables` or `rows`.
  Fault unknown(const NameMatcher& own, std::string_view name) const;
  /// Requires that a file which states its sizes is for this problem.
  void require_sizes(Index columns, Index row_count) const;

  /// Reads an entry of a vector, and notes its digits. A solver's NaN or infinity is kept, for the grade to report.
  double entry(std::string_view word);
  /// Reads a variable's value and perhaps its reduced cost. Either may be empty.
  void add_variable(std::optional<Index> j, std::string_view value, std::string_view reduced_cost = {});

  /// The answer. Multipliers that were given only in part are left out.
  SolverAnswer finish(Zeros zeros);

  const NameMatcher variables;
  const NameMatcher rows;
  const std::string objective_name;
  ListedVector x{variables, "variable"};
  ListedVector reduced_costs{variables, "variable"};
  ListedVector row_duals{rows, "row"};
  std::string status;
  FileFacts facts;
  bool has_point = false;  ///< Set by a reader whose format can give a point with no entry, since all are 0.

 private:
  int most_digits_ = 0;
};

}  // namespace qpforge::detail::solutions
