#include "formats/read/lp_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/name_index.hpp"
#include "formats/words.hpp"

namespace qpforge::detail::formats {
namespace {

/// Applies the conventions to a model, step by step.
class LpConversion {
 public:
  LpConversion(LpModel model, const text::LineStream& lines) : model_(std::move(model)), lines_(lines) {}

  Imported convert() && {
    problem_.warnings = std::move(model_.warnings);
    model_.A.sort_each_row();
    model_.A.drop_zeros();
    name_unlabelled_rows();
    if (model_.quadratic_row) move_row_into_objective(*model_.quadratic_row);
    take_constant();
    if (model_.columns.empty()) throw InputError(lines_.source() + ": the problem has no variables");
    take_columns();
    take_hessian();
    take_rows();
    if (model_.maximise) problem_.negate_objective("the file maximises");
    problem_.facts.names = std::move(model_.names);
    problem_.facts.names.problem = model_.comments.problem_name;
    return std::move(problem_);
  }

 private:
  std::string variable(Index j) const { return quote_word(model_.names.variables[j]); }

  InputError overflow(const std::string& subject) const {
    return InputError(fmt::format("{}: {} adds up to more than a double can hold", lines_.source(), subject));
  }

  // Unlabelled rows get the names that CPLEX gives them.
  void name_unlabelled_rows() {
    std::vector<std::string>& rows = model_.names.rows;
    if (std::ranges::none_of(rows, &std::string::empty)) return;
    NameIndex taken;
    for (const std::string& name : rows) taken.add(name);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i].empty()) continue;
      rows[i] = fmt::format("c{}", i + 1);
      while (taken.find(rows[i])) rows[i] += '_';
    }
  }

  /// How many entries of A and of the Hessians each variable has.
  std::vector<Index> count_appearances() const {
    std::vector<Index> counts(model_.columns.size());
    for (const Index j : model_.A.columns) ++counts[j];
    const auto count = [&](const LpModel::Hessian& hessian) {
      for (const ListedEntry& entry : hessian) ++counts[entry.row], ++counts[entry.column];
    };
    count(model_.hessian);
    if (model_.quadratic_row) count(model_.quadratic_row->hessian);
    return counts;
  }

  // SCIP and GAMS write min f(x) as min t subject to f(x) ≤ t. If t is free and in no other row, it equals f(x).
  void move_row_into_objective(const LpModel::QuadraticRow& quadratic) {
    const Index i = quadratic.row;
    const Range row = model_.A.row(i);
    const support::Sides sides = make_huge_sides_infinite(model_.sides[i].lower, model_.sides[i].upper);
    const std::vector<Index> appearances = count_appearances();
    for (Index k = row.end - 1; k >= row.begin; --k) {
      const Index t = model_.A.columns[k];
      const LpModel::Column& column = model_.columns[t];
      const support::Sides bounds = bounds_of(column);
      const double weight = -column.cost / model_.A.values[k];
      const double side = sides.pressed_by(model_.maximise ? -weight : weight);
      const bool is_free = std::isinf(bounds.lower) && std::isinf(bounds.upper);
      if (appearances[t] > 1 || !is_free || weight == 0 || std::isinf(side) || sides.lower > sides.upper) continue;
      for (Index e = row.begin; e < row.end; ++e)
        model_.columns[model_.A.columns[e]].cost += weight * model_.A.values[e];
      for (ListedEntry entry : quadratic.hessian) {
        entry.value *= weight;
        model_.hessian.push_back(entry);
      }
      model_.constant -= weight * side;
      problem_.warnings.push_back(fmt::format(
          "the quadratic constraint {} on line {} only defines the objective through {}, so it became the objective, "
          "and that row and variable are left out",
          quote_word(model_.names.rows[i]), quadratic.line, variable(t)));
      remove_row(i);
      remove_variable(t);
      model_.quadratic_row.reset();
      return;
    }
    throw InputError(lines_.message_at(
        quadratic.line,
        fmt::format("quadratic constraints are not supported: row {}; if it only states the objective, make the "
                    "variable that it bounds free, or move its terms into the objective as [ ... ] / 2",
                    quote_word(model_.names.rows[i]))));
  }

  void remove_row(Index i) {
    support::SparseRows& A = model_.A;
    const Range row = A.row(i);
    A.columns.erase(A.columns.begin() + row.begin, A.columns.begin() + row.end);
    A.values.erase(A.values.begin() + row.begin, A.values.begin() + row.end);
    A.starts.erase(A.starts.begin() + i + 1);
    for (Index later = i + 1; later <= A.rows(); ++later) A.starts[later] -= row.size();
    model_.sides.erase(model_.sides.begin() + i);
    model_.names.rows.erase(model_.names.rows.begin() + i);
  }

  /// Removes a variable, for which no matrix may have an entry.
  void remove_variable(Index gone) {
    const auto renumber = [gone](Index& j) { j -= j > gone ? 1 : 0; };
    std::ranges::for_each(model_.A.columns, renumber);
    for (ListedEntry& entry : model_.hessian) renumber(entry.row), renumber(entry.column);
    model_.columns.erase(model_.columns.begin() + gone);
    model_.names.variables.erase(model_.names.variables.begin() + gone);
  }

  // Gurobi writes the objective's constant as the cost of a variable that is fixed at 1, and undoes that when it reads.
  void take_constant() {
    const std::vector<std::string>& names = model_.names.variables;
    const Index j = std::ranges::find(names, "Constant") - names.begin();
    if (model_.comments.is_from_gurobi && j < std::ssize(names) && model_.columns[j].lower == 1 &&
        model_.columns[j].upper == 1 && count_appearances()[j] == 0) {
      model_.constant += model_.columns[j].cost;
      remove_variable(j);
    }
    if (const std::optional<double> constant = model_.comments.glpk_constant; constant && model_.constant == 0) {
      model_.constant = *constant;
      problem_.warnings.push_back(fmt::format(
          "the objective's constant {} is taken from GLPK's comment, which other readers ignore", *constant));
    }
    if (!std::isfinite(model_.constant)) throw overflow("the constant of the objective");
    problem_.facts.objective_constant = model_.constant;
  }

  static support::Sides bounds_of(const LpModel::Column& column) {
    return make_huge_sides_infinite(std::isnan(column.lower) ? 0 : column.lower,
                                    std::isnan(column.upper) ? support::no_limit : column.upper);
  }

  void take_columns() {
    std::vector<double> costs;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<Index> crossed;
    for (const LpModel::Column& column : model_.columns) {
      if (!std::isfinite(column.cost)) throw overflow("the cost of " + variable(std::ssize(costs)));
      if (std::isnan(column.lower) && column.upper < 0) crossed.push_back(std::ssize(costs));
      const support::Sides bounds = bounds_of(column);
      costs.push_back(column.cost);
      lower.push_back(bounds.lower);
      upper.push_back(bounds.upper);
    }
    problem_.vectors[store::Dataset::p] = std::move(costs);
    problem_.set_bounds(std::move(lower), std::move(upper));
    if (crossed.empty()) return;
    problem_.warnings.push_back(fmt::format(
        "variables with a negative upper bound and no lower one: {}, such as {}; their lower bound stays 0, "
        "which no x meets; -inf <= x <= u removes it",
        crossed.size(), variable(crossed[0])));
  }

  void take_hessian() {
    const auto place = [](const ListedEntry& entry) { return std::pair(entry.column, entry.row); };
    const auto subject = [&](const ListedEntry& entry) {
      return fmt::format("the entry of Q for {} and {}", variable(entry.row), variable(entry.column));
    };
    LpModel::Hessian& terms = model_.hessian;
    if (!std::ranges::is_sorted(terms, {}, place)) std::ranges::stable_sort(terms, {}, place);
    EntryList entries;
    for (std::size_t k = 0; k < terms.size();) {
      ListedEntry sum = terms[k];
      while (++k < terms.size() && place(terms[k]) == place(sum)) sum.value += terms[k].value;
      if (!std::isfinite(sum.value)) throw overflow(subject(sum));
      if (sum.value != 0) entries.add(sum, lines_.source());
    }
    terms = LpModel::Hessian();
    problem_.Q = entries.compress(std::ssize(model_.columns), Listing::one_triangle, subject, problem_.warnings);
  }

  void take_rows() {
    std::vector<double> lower;
    std::vector<double> upper;
    for (const support::Sides& stated : model_.sides) {
      const support::Sides sides = make_huge_sides_infinite(stated.lower, stated.upper);
      lower.push_back(sides.lower);
      upper.push_back(sides.upper);
    }
    problem_.set_row_sides(std::move(lower), std::move(upper));
    problem_.A = std::move(model_.A);
  }

  LpModel model_;
  const text::LineStream& lines_;
  Imported problem_;
};

}  // namespace

Imported build_problem(LpModel model, const text::LineStream& lines) {
  return LpConversion(std::move(model), lines).convert();
}

}  // namespace qpforge::detail::formats
