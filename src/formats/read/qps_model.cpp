#include "formats/read/qps_model.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/words.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::formats {
namespace {

constexpr double no_side = std::numeric_limits<double>::infinity();

double stated_or(double value, double otherwise) { return std::isnan(value) ? otherwise : value; }

support::Sides sides_of(const QpsModel::Row& row) {
  const double rhs = stated_or(row.rhs, 0);
  const double width = std::abs(stated_or(row.range, row.kind == 'e' ? 0 : no_side));
  if (width == 0) return {rhs, rhs};
  const bool is_open = width >= infinite_in_text;
  if (row.kind == 'g' || (row.kind == 'e' && row.range > 0))
    return make_huge_sides_infinite(rhs, is_open ? no_side : rhs + width);
  return make_huge_sides_infinite(is_open ? -no_side : rhs - width, rhs);
}

void take_rows(const QpsModel& model, const std::string& source, Imported& problem) {
  std::vector<double> lower;
  std::vector<double> upper;
  for (const QpsModel::Row& row : model.rows) {
    const support::Sides sides = sides_of(row);
    if (sides.lower == no_side || sides.upper == -no_side) {
      throw InputError(fmt::format("{}: row {} has a side of {}, which no x can meet", source,
                                   quote_word(model.row_names[std::ssize(lower)]), row.rhs));
    }
    lower.push_back(sides.lower);
    upper.push_back(sides.upper);
  }
  problem.set_row_sides(std::move(lower), std::move(upper));
}

void take_columns(const QpsModel& model, Imported& problem) {
  std::vector<double> costs;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<Index> freed;
  for (const QpsModel::Column& column : model.columns) {
    if (std::isnan(column.lower) && column.upper < 0) freed.push_back(std::ssize(costs));
    const support::Sides bounds = make_huge_sides_infinite(stated_or(column.lower, column.upper < 0 ? -no_side : 0),
                                                           stated_or(column.upper, no_side));
    costs.push_back(stated_or(column.cost, 0));
    lower.push_back(bounds.lower);
    upper.push_back(bounds.upper);
  }
  problem.vectors[store::Dataset::p] = std::move(costs);
  problem.set_bounds(std::move(lower), std::move(upper));
  if (freed.empty()) return;
  problem.warnings.push_back(
      fmt::format("variables with a negative UP and no lower bound: {}, such as {}; they get -inf as in Clp, while "
                  "HiGHS keeps 0; LO or MI settles it",
                  freed.size(), quote_word(model.column_names[freed[0]])));
}

void take_matrices(QpsModel& model, const text::LineStream& lines, Imported& problem) {
  const NameIndex& columns = model.column_names;
  const auto entry_of_a = [&](const ListedEntry& entry) {
    return lines.message_at(entry.line,
                            fmt::format("the entry of column {} in row {}", quote_word(columns[entry.column]),
                                        quote_word(model.row_names[entry.row])));
  };
  const auto entry_of_q = [&](const ListedEntry& entry) {
    return lines.message_at(entry.line, fmt::format("the entry of Q for {} and {}", quote_word(columns[entry.row]),
                                                    quote_word(columns[entry.column])));
  };
  problem.A = model.a_entries.compress(model.row_names.size(), Listing::general, entry_of_a, problem.warnings);
  problem.Q = model.q_entries.compress(columns.size(), model.q_listing, entry_of_q, problem.warnings);
  problem.A.drop_zeros();
  problem.Q.drop_zeros();
}

// In a convex Q, a variable that appears at all is on the diagonal. Any other unlisted name is likely a typing error.
void check_unlisted_columns(const QpsModel& model, const text::LineStream& lines, Imported& problem) {
  for (const QpsModel::Unlisted& found : model.unlisted) {
    if (found.in_writers_set || problem.Q.at(found.column, found.column) != 0) continue;
    throw InputError(lines.message_at(found.line, fmt::format("unknown column {}: COLUMNS does not list it",
                                                              quote_word(model.column_names[found.column]))));
  }
  if (model.unlisted.empty()) return;
  problem.warnings.push_back(fmt::format(
      "variables that COLUMNS does not list: {}, such as {} on line {}; they come last, as in HiGHS",
      model.unlisted.size(), quote_word(model.column_names[model.unlisted[0].column]), model.unlisted[0].line));
}

Names take_names(QpsModel& model) {
  Names names = std::move(model.names);
  names.variables = std::move(model.column_names).release();
  names.rows = std::move(model.row_names).release();
  model.comments.restore(names.objective);
  for (std::string& name : names.variables) model.comments.restore(name);
  for (std::string& name : names.rows) model.comments.restore(name);
  return names;
}

}  // namespace

Imported build_problem(QpsModel model, const text::LineStream& lines) {
  if (model.columns.empty()) throw InputError(lines.source() + ": it has no COLUMNS, so the problem has no variables");
  Imported problem;
  problem.warnings = std::move(model.warnings);
  take_rows(model, lines.source(), problem);
  take_columns(model, problem);
  take_matrices(model, lines, problem);
  check_unlisted_columns(model, lines, problem);
  problem.facts.objective_constant = 0 - stated_or(model.objective_rhs, 0);
  if (model.maximise) problem.negate_objective(model.sense_source);
  if (model.free_row_names.size() > 1) {
    problem.warnings.push_back(fmt::format("N rows besides the objective {}: {}; they limit nothing, and are left out",
                                           quote_word(model.names.objective), model.free_row_names.size() - 1));
  }
  problem.facts.names = take_names(model);
  return problem;
}

}  // namespace qpforge::detail::formats
