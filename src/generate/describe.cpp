#include "generate/describe.hpp"

#include "store/checksum.hpp"
#include "store/file_size.hpp"

namespace qpforge::detail::generate {

store::Checkpoint first_checkpoint(const model::Outline& outline, bool force_wide_indices) {
  store::Checkpoint state{.wide_indices = force_wide_indices || store::needs_wide_indices(outline.n) ? 1 : 0};
  state.set_recipe(outline.recipe);
  // Each row writes where it ends. The 0 at which the first one starts is what a new file holds anyway.
  constexpr std::array<Index, 1> zero{};
  state.checksums[store::Dataset::q_indptr] = state.checksums[store::Dataset::a_indptr] = store::checksum(zero, 0);
  return state;
}

store::Description describe(const model::Outline& outline, const store::Checkpoint& state) {
  store::Description file{.n = outline.n,
                          .m = outline.m,
                          .equalities = outline.equalities,
                          .wide_indices = state.wide_indices != 0,
                          .recipe = outline.recipe};
  const Status status = outline.claims.status;
  auto& lengths = file.lengths;
  lengths[store::Dataset::q_data] = lengths[store::Dataset::q_indices] = state.counted.q_entries;
  lengths[store::Dataset::a_data] = lengths[store::Dataset::a_indices] = state.counted.a_entries;
  lengths[store::Dataset::q_indptr] = file.n + 1;
  lengths[store::Dataset::a_indptr] = file.m + 1;
  lengths[store::Dataset::p] = file.n;
  lengths[store::Dataset::b] = file.m;
  if (outline.has_bounds) lengths[store::Dataset::lb] = lengths[store::Dataset::ub] = file.n;
  if (outline.has_eigenvalues) lengths[store::Dataset::eigenvalues] = file.n;
  if (status != Status::infeasible) lengths[store::Dataset::x] = file.n;
  if (status != Status::optimal) lengths[store::Dataset::ray] = status == Status::infeasible ? file.m : file.n;
  if (status == Status::optimal) lengths[store::Dataset::lambda] = file.m;
  if (status == Status::optimal && outline.has_bounds) lengths[store::Dataset::z] = file.n;

  for (const store::Dataset dataset : store::all_datasets) {
    if (file.has(dataset)) file.checksums[dataset] = state.checksums[dataset];
  }
  Claims claims = outline.claims;
  if (status == Status::optimal) claims.objective = support::ExactSum(state.objective).value();
  file.claims = claims;
  return file;
}

Index bytes_to_write(const store::Layout& layout) { return layout.data_bytes - 2 * static_cast<Index>(sizeof(Index)); }

}  // namespace qpforge::detail::generate
