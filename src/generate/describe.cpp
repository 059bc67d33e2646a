#include "generate/describe.hpp"

#include "store/checksum.hpp"
#include "store/file_size.hpp"

namespace qpforge {

Checkpoint first_checkpoint(const Outline& outline, bool force_wide_indices) {
  Checkpoint state{.wide_indices = force_wide_indices || needs_wide_indices(outline.n) ? 1 : 0};
  state.set_recipe(outline.recipe);
  // Each row writes where it ends. The 0 at which the first one starts is what a new file holds anyway.
  constexpr std::array<Index, 1> zero{};
  state.checksums[Dataset::q_indptr] = state.checksums[Dataset::a_indptr] = checksum(zero, 0);
  return state;
}

Description describe(const Outline& outline, const Checkpoint& state) {
  Description file{.n = outline.n,
                   .m = outline.m,
                   .equalities = outline.equalities,
                   .wide_indices = state.wide_indices != 0,
                   .recipe = outline.recipe};
  const Status status = outline.claims.status;
  auto& lengths = file.lengths;
  lengths[Dataset::q_data] = lengths[Dataset::q_indices] = state.counted.q_entries;
  lengths[Dataset::a_data] = lengths[Dataset::a_indices] = state.counted.a_entries;
  lengths[Dataset::q_indptr] = file.n + 1;
  lengths[Dataset::a_indptr] = file.m + 1;
  lengths[Dataset::p] = file.n;
  lengths[Dataset::b] = file.m;
  if (outline.has_bounds) lengths[Dataset::lb] = lengths[Dataset::ub] = file.n;
  if (outline.has_eigenvalues) lengths[Dataset::eigenvalues] = file.n;
  if (status != Status::infeasible) lengths[Dataset::x] = file.n;
  if (status != Status::optimal) lengths[Dataset::ray] = status == Status::infeasible ? file.m : file.n;
  if (status == Status::optimal) lengths[Dataset::lambda] = file.m;
  if (status == Status::optimal && outline.has_bounds) lengths[Dataset::z] = file.n;

  for (const Dataset dataset : all_datasets) {
    if (file.has(dataset)) file.checksums[dataset] = state.checksums[dataset];
  }
  Claims claims = outline.claims;
  if (status == Status::optimal) claims.objective = ExactSum(state.objective).value();
  file.claims = claims;
  return file;
}

Index bytes_to_write(const Layout& layout) { return layout.data_bytes - 2 * static_cast<Index>(sizeof(Index)); }

}  // namespace qpforge
