#include "families/random/constraints/constraints.hpp"

#include "families/random/constraints/incidence.hpp"
#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

Rows independent_rows(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  const auto if_real = [&](random::Purpose purpose) {
    return options.real_coefficients ? std::optional(random::Stream(options.seed, purpose)) : std::nullopt;
  };
  const IncidenceShape shape{.rows = plan.independent(),
                             .columns = plan.free_columns,
                             .per_row = options.row_nnz,
                             .tiles = tiles_for(plan.free_columns, options.window),
                             .real_values = if_real(random::Purpose::coefficients)};
  Rows rows = add_pivots(incidence(shape, random::Stream(options.seed, random::Purpose::pattern)),
                         if_real(random::Purpose::pivots));
  if (options.status == Status::unbounded) rows = add_ray_chain(rows, options.cause_size);
  if (options.near_parallel == 0) return rows;
  return combine_rows(near_parallel_weights(plan.independent(), options.near_parallel,
                                            power_of_two_at_most(options.near_parallel_angle)),
                      rows);
}

/// The matrix W for which the sparse rows of A are W times the independent rows.
Rows row_weights(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  const Index rank = plan.independent();
  const Index equalities = plan.independent_equalities;
  // Under a window, rows are added together only if their random parts lie within the window of each other.
  const double rows_per_column =
      std::min(1.0, static_cast<double>(rank) / static_cast<double>(std::max<Index>(1, plan.free_columns)));
  auto sums_of = [&, part = 0](Index count, Index terms, Index among_first, double weight) mutable {
    const Index reach =
        options.window ? static_cast<Index>(static_cast<double>(*options.window) * rows_per_column) : among_first;
    const Index per_row = std::min(terms, among_first);
    const Index tiles =
        std::min(tiles_for(among_first, std::max<Index>(reach, 1)), std::max<Index>(1, among_first / terms));
    return incidence({count, among_first, per_row, tiles, weight},
                     random::Stream(options.seed, random::Purpose::pattern, ++part));
  };
  const Rows closing = options.status == Status::infeasible
                           ? group_sums({rank - options.cause_size, rank}, options.cause_size, -1)
                           : group_sums({options.single_point ? equalities : rank, rank}, RowPlan::closed_group, -1);
  return stack_rows({group_sums({0, equalities}, 1, 1), sums_of(plan.dependent_equalities, 2, equalities, 1),
                     sums_of(plan.repeated_equalities, 1, equalities, 1), group_sums({equalities, rank}, 1, 1), closing,
                     sums_of(plan.dependent, 2, rank, 1),
                     sums_of(plan.parallel, 1, equalities > 0 ? equalities : rank, 2), sums_of(plan.empty, 1, 0, 0)});
}

Rows sparse_rows(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  Rows rows = independent_rows(options);
  if (plan.independent() + plan.dense < options.m) rows = combine_rows(row_weights(options), rows);
  if (!options.shuffle) return rows;
  // The ray's variables and the dense rows' pivots keep their places.
  const Range movable{options.ray_variables(), options.n - plan.dense_pivots};
  return shuffle_columns(rows, random::LocalPermutation(options.n, movable, options.window, false,
                                                        random::Stream(options.seed, random::Purpose::column_order)));
}

/// The groups of sparse rows, in the same order as the parts that row_weights() stacks.
std::vector<RowGroup> kinds_of(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  const double length = independent_rows(options)->bounds().longest_row;
  std::vector<RowGroup> groups;
  auto add_sums = [&, end = Index{0}](Index count, Index terms) mutable {
    if (count > 0) groups.push_back({{end, end + count}, static_cast<double>(terms) * length});
    end += count;
  };
  add_sums(plan.independent_equalities, 1);
  add_sums(plan.dependent_equalities, 2);
  add_sums(plan.repeated_equalities, 1);
  add_sums(plan.independent_inequalities, 1);
  add_sums(plan.closing, options.status == Status::infeasible ? options.cause_size : RowPlan::closed_group);
  add_sums(plan.dependent, 2);
  add_sums(plan.parallel, 1);
  add_sums(plan.empty, 0);
  return groups;
}

}  // namespace

Index RowGroup::batch() const { return static_cast<Index>(std::clamp(5e5 / std::max(1.0, longest_row), 1.0, 2048.0)); }

Constraints::Constraints(const RandomOptions& options)
    : plan_(options.rows),
      sparse_(sparse_rows(options)),
      kinds_(kinds_of(options)),
      dense_(options),
      shuffle_(options.shuffle, {0, plan_.equalities()}, {plan_.equalities(), dense_.rows().begin}, options.seed) {}

std::vector<RowGroup> Constraints::segments() const {
  if (!shuffle_.is_on()) return kinds_;
  RowGroup equalities{{0, plan_.equalities()}};
  RowGroup inequalities{{plan_.equalities(), dense_.rows().begin}};
  for (const RowGroup& kind : kinds_) {
    RowGroup& group = equalities.rows.contains(kind.rows.begin) ? equalities : inequalities;
    // A batch has room for one row of any length, so a single long row need not shorten all batches.
    if (kind.rows.size() > 1) group.longest_row = std::max(group.longest_row, kind.longest_row);
  }
  std::vector<RowGroup> groups{equalities, inequalities};
  std::erase_if(groups, [](const RowGroup& group) { return group.rows.empty(); });
  return groups;
}

support::Numbers Constraints::transposed_product(support::Ids columns, const ImplicitVector& y) const {
  support::Numbers sums = sparse_->transposed_product(columns, y);
  dense_.add_transposed_product(columns, y, sums);
  return sums;
}

Range closed_rows(const RandomOptions& options) {
  const RowPlan& plan = options.rows;
  const Index end = plan.equalities() + plan.independent_inequalities;
  if (options.single_point) return {plan.equalities(), end + plan.closing};
  if (options.status != Status::infeasible) return {end, end};
  return {end - std::min(options.cause_size, plan.independent_inequalities), end + 1};
}

}  // namespace qpforge::detail::families
