#include "generate/describe.hpp"

#include "store/checksum.hpp"
#include "store/file_size.hpp"

namespace qpforge::detail::generate {

store::Checkpoint make_first_checkpoint(const assembly::InstanceFacts& facts, bool force_wide_indices) {
  store::Checkpoint state{.wide_indices = force_wide_indices || store::needs_wide_indices(facts.n) ? 1 : 0};
  state.set_recipe(facts.recipe);
  // Each row writes the offset at which it ends, so no row writes indptr[0] = 0. A new file holds that zero anyway, but
  // the checksum must count it.
  constexpr std::array<Index, 1> zero{};
  state.checksums[store::Dataset::q_indptr] = state.checksums[store::Dataset::a_indptr] = store::checksum(zero, 0);
  return state;
}

store::Description describe(const assembly::InstanceFacts& facts, const store::Checkpoint& state) {
  store::Description file{.n = facts.n,
                          .m = facts.m,
                          .equalities = facts.equalities,
                          .objective_constant = support::ExactSum(state.objective_constant).value(),
                          .blocks = facts.blocks,
                          .wide_indices = state.wide_indices != 0,
                          .recipe = facts.recipe};
  file.names = facts.names;
  const Status status = facts.claims.status;
  auto& lengths = file.lengths;
  lengths[store::Dataset::q_data] = lengths[store::Dataset::q_indices] = state.counted.q_entries;
  lengths[store::Dataset::a_data] = lengths[store::Dataset::a_indices] = state.counted.a_entries;
  lengths[store::Dataset::q_indptr] = file.n + 1;
  lengths[store::Dataset::a_indptr] = file.m + 1;
  lengths[store::Dataset::p] = file.n;
  lengths[store::Dataset::b] = file.m;
  if (facts.has_bounds) lengths[store::Dataset::lb] = lengths[store::Dataset::ub] = file.n;
  if (facts.has_b_lower) lengths[store::Dataset::b_lower] = file.m;
  if (facts.has_eigenvalues) lengths[store::Dataset::eigenvalues] = file.n;
  if (status != Status::infeasible) lengths[store::Dataset::x] = file.n;
  if (status != Status::optimal) lengths[store::Dataset::ray] = status == Status::infeasible ? file.m : file.n;
  if (status == Status::optimal) lengths[store::Dataset::lambda] = file.m;
  if (facts.has_z) lengths[store::Dataset::z] = file.n;

  for (const store::Dataset dataset : store::all_datasets) {
    if (file.has(dataset)) file.checksums[dataset] = state.checksums[dataset];
  }
  Claims claims = facts.claims;
  support::ExactSum objective(state.objective);
  objective.add(file.objective_constant);
  if (status == Status::optimal) claims.objective = objective.value();
  file.claims = claims;
  return file;
}

Index bytes_to_write(const store::Layout& layout) { return layout.data_bytes - 2 * static_cast<Index>(sizeof(Index)); }

}  // namespace qpforge::detail::generate
