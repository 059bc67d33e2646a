#include "model/answer/certificate.hpp"

#include "model/constraints/constraints.hpp"

namespace qpforge::detail::model {

Certificate::Certificate(const Recipe& recipe, const recipe::RowPlan& plan)
    : status_(recipe.status.value_or(Status::optimal)), margin_(recipe.margin.value_or(0)) {
  if (status_ == Status::unbounded) support_ = {0, *recipe.cause_size};
  if (status_ != Status::infeasible) return;
  support_ = closed_rows(recipe, plan);
  equalities_ = {plan.independent_equalities - (*recipe.cause_size + 1 - support_.size()), plan.independent_equalities};
}

void Certificate::apply_to_variables(Range variables, Block& block) const {
  if (status_ == Status::optimal) return;
  block.z.clear();
  if (status_ == Status::infeasible) return block.x.clear();
  block.ray =
      support::map_ids(support::ids_of(variables), [end = support_.end](Index j) { return j < end ? 1.0 : 0.0; });
  if (variables.contains(0)) block.p[0] -= margin_;
}

void Certificate::apply_to_rows(support::Ids rows, Block& block) const {
  if (status_ == Status::optimal) return;
  block.lambda.clear();
  if (status_ == Status::unbounded) return;
  block.ray.resize(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    block.ray[k] = support_.contains(rows[k]) || equalities_.contains(rows[k]) ? 1 : 0;
    if (rows[k] == support_.end - 1) block.b[k] -= margin_;
  }
}

}  // namespace qpforge::detail::model
