#include "families/random/answer/certificate.hpp"

#include "families/random/constraints/constraints.hpp"

namespace qpforge::detail::families {

Certificate::Certificate(const RandomOptions& options) : status_(options.status), margin_(options.margin) {
  if (status_ == Status::unbounded) support_ = {0, options.cause_size};
  if (status_ != Status::infeasible) return;
  support_ = closed_rows(options);
  const RowPlan& plan = options.rows;
  equalities_ = {plan.independent_equalities - (options.cause_size + 1 - support_.size()), plan.independent_equalities};
}

void Certificate::apply_to_variables(Range variables, RowBatch& batch) const {
  if (status_ != Status::unbounded) return;
  batch.ray =
      support::map_ids(support::ids_of(variables), [end = support_.end](Index j) { return j < end ? 1.0 : 0.0; });
  if (variables.contains(0)) batch.p[0] -= margin_;
}

void Certificate::apply_to_rows(support::Ids rows, RowBatch& batch) const {
  if (status_ != Status::infeasible) return;
  batch.ray.resize(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    batch.ray[k] = support_.contains(rows[k]) || equalities_.contains(rows[k]) ? 1 : 0;
    if (rows[k] == support_.end - 1) batch.b[k] -= margin_;
  }
}

}  // namespace qpforge::detail::families
