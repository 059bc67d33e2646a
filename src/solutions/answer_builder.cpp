#include "solutions/answer_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "support/units.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::solutions {
namespace {

int significant_digits(std::string_view number) {
  int digits = 0;
  for (const char c : number) {
    if (c == 'e' || c == 'E') break;
    if (text::is_digit(c) && (digits > 0 || c != '0')) ++digits;
  }
  return digits;
}

/// Gurobi writes "C7(1)" or "C7(2)" for variable 7 if any name has a blank.
std::optional<Index> index_in_place_of_a_name(std::string_view name) {
  return name.ends_with(')') ? number_after("C", name.substr(0, name.find('('))) : std::nullopt;
}

}  // namespace

void ListedVector::set(Index k, double value) {
  if (k < 0 || k >= names_.count()) {
    throw ParseError(
        fmt::format("the file has more {}s than the problem's {}", kind_, support::format_count(names_.count())));
  }
  values_.resize(names_.count());
  is_set_.resize(names_.count());
  if (is_set_[k]) throw ParseError(fmt::format("the {} {} is given twice", kind_, names_.quoted_name(k)));
  is_set_[k] = true;
  values_[k] = value;
  ++listed_;
  next_ = k + 1;
}

std::string ListedVector::missing_entries() const {
  const std::string first = names_.quoted_name(std::find(is_set_.begin(), is_set_.end(), false) - is_set_.begin());
  if (unlisted() == 1) return fmt::format("the file has no value for the {} {}", kind_, first);
  return fmt::format("the file has no value for {} of the {} {}s, such as {}", support::format_count(unlisted()),
                     support::format_count(names_.count()), kind_, first);
}

std::vector<double> ListedVector::take() {
  values_.resize(names_.count());
  return std::move(values_);
}

AnswerBuilder::AnswerBuilder(Names names, Index n, Index m)
    : variables(std::move(names.variables), n, "xC"),
      rows(std::move(names.rows), m, "crR"),
      objective_name(std::move(names.objective)) {}

std::optional<Index> AnswerBuilder::find_variable(std::string_view name, Index likely) const {
  if (const std::optional<Index> j = variables.find(name, likely)) return j;
  if (const auto j = variables.has_non_mps_names() ? index_in_place_of_a_name(name) : std::nullopt) {
    if (*j < variables.count()) return j;
    if (*j < variables.count() + rows.count()) return std::nullopt;
  }
  if (is_auxiliary(name)) return std::nullopt;
  throw unknown_name_error(variables, name);
}

Index AnswerBuilder::find_row(std::string_view name, Index likely) const {
  if (const std::optional<Index> i = rows.find(name, likely)) return *i;
  // An LP file need not name its rows, and each solver then numbers them in its own way.
  for (const char* prefix : {"R", "r", "HiGHS_R"}) {
    if (likely < rows.count() && number_after(prefix, name) == likely) return likely;
  }
  if (likely < rows.count() && rows.has_names() && number_after("c", name) == likely + 1) return likely;
  throw unknown_name_error(rows, name);
}

bool AnswerBuilder::is_auxiliary(std::string_view name) const {
  // SCIP adds these for the objective.
  if (name == "qmatrixvar" || name == "quadobjvar" || name == "nlobjvar") return true;
  if (name == "Constant") return true;  // Gurobi's LP files have this variable, and other solvers keep it.
  if (name.starts_with("MPS_")) name.remove_prefix(4);
  return name.starts_with("Rg") && rows.find(name.substr(2));  // Gurobi and CPLEX add these for ranged rows.
}

ParseError AnswerBuilder::unknown_name_error(const NameMatcher& own, std::string_view name) const {
  const bool wants_row = &own == &rows;
  const char* const kind = wants_row ? "row" : "variable";
  const std::string shown = text::quoted_name(name);
  if (own.count() == 0) return ParseError(fmt::format("{} is unknown: the problem has no {}s", shown, kind));
  if ((wants_row ? variables : rows).find(name)) {
    return ParseError(
        fmt::format("{} is a {} of the problem, and no {}{}", shown, wants_row ? "variable" : "row", kind,
                    wants_row ? "" : "; the multipliers of rows go into a file of their own, for --lambda"));
  }
  return ParseError(fmt::format("the problem has no {} {}; its {}s are called {} to {}", kind, shown, kind,
                                own.quoted_name(0), own.quoted_name(own.count() - 1)));
}

void AnswerBuilder::require_sizes(Index columns, Index row_count) const {
  if (columns == variables.count() && row_count == rows.count()) return;
  throw ParseError(fmt::format("the file is for {} variables and {} rows, but the problem has {} and {}",
                               support::format_count(columns), support::format_count(row_count),
                               support::format_count(variables.count()), support::format_count(rows.count())));
}

double AnswerBuilder::parse_entry(std::string_view word) {
  if (const std::optional<double> value = text::parse_real(word)) {
    most_digits_ = std::max(most_digits_, significant_digits(word));
    return *value;
  }
  if (word.empty()) throw ParseError("a number is missing");
  const std::string bare = text::lower_case(word.substr(word[0] == '-' || word[0] == '+' ? 1 : 0));
  if (bare == "nan" || bare == "nan(ind)") return std::numeric_limits<double>::quiet_NaN();
  if (bare == "inf" || bare == "infinity") return (word[0] == '-' ? -1 : 1) * std::numeric_limits<double>::infinity();
  throw ParseError(text::excerpt(word) + " is not a number");
}

void AnswerBuilder::add_variable(std::optional<Index> j, std::string_view value, std::string_view reduced_cost) {
  if (!j) return;
  if (!value.empty()) x.set(*j, parse_entry(value));
  if (!reduced_cost.empty()) reduced_costs.set(*j, parse_entry(reduced_cost));
}

SolverAnswer AnswerBuilder::finish(Zeros zeros) {
  const Conclusion conclusion = parse_conclusion(status);
  const bool claims_a_point = conclusion == Conclusion::optimal || conclusion == Conclusion::stopped;
  // A file with few digits may just hold round numbers.
  if (facts.digits == 0 && most_digits_ >= 4) facts.digits = most_digits_;
  SolverAnswer answer{.status = status, .facts = facts};
  if (!has_point && x.listed() == 0) {
    if (!claims_a_point) return answer;
    throw WholeFileError("the file holds no answer" +
                         (status.empty() ? "" : ": the solver's status is " + text::excerpt(status)));
  }
  if (zeros == Zeros::listed && x.unlisted() > 0) throw WholeFileError(x.missing_entries());
  if (zeros == Zeros::left_out_or_lost) answer.facts.unlisted = x.unlisted();
  answer.x = x.take();
  if (!claims_a_point || row_duals.unlisted() > 0) return answer;
  answer.row_duals = row_duals.take();
  if (reduced_costs.unlisted() == 0) answer.reduced_costs = reduced_costs.take();
  return answer;
}

}  // namespace qpforge::detail::solutions
