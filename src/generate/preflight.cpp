#include "generate/preflight.hpp"

#include <fmt/format.h>

#include "formats/import.hpp"
#include "qpforge/errors.hpp"
#include "recipe/recipe_text.hpp"
#include "store/checkpoint.hpp"
#include "store/file_size.hpp"
#include "support/atomic_file.hpp"
#include "support/disk_space.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::generate {
namespace {

std::string describe_size(const assembly::Forecast& forecast) {
  return fmt::format("Q would have about {:.3g} nonzeros, {:.3g} a row, and A {:.3g}", forecast.nnz_q,
                     forecast.nnz_q / static_cast<double>(forecast.n), forecast.nnz_a);
}

/// The memory available to this rank. What the family holds already counts as available, since the forecast includes
/// it.
double available_memory_for(const assembly::Forecast& forecast, const parallel::Communicator& world) {
  return support::available_memory(world.ranks_on_this_node()) + forecast.held_bytes;
}

}  // namespace

void refuse_to_overwrite_inputs(const Recipe& recipe, const std::filesystem::path& output) {
  if (recipe.problem) formats::refuse_to_overwrite_problem(output, recipe.problem->file);
  if (recipe.near) formats::refuse_to_overwrite_problem(output, recipe.near->file);
}

void require_one_recipe(const std::string& recipe, const parallel::Communicator& world) {
  std::string on_the_root = recipe;
  world.broadcast(on_the_root);
  world.run_together([&] {
    if (recipe == on_the_root) return;
    throw InputError(fmt::format("ranks 0 and {} read different inputs: {}", world.rank(),
                                 recipe::recipe_difference(on_the_root, recipe)));
  });
}

void check_generation_memory(const assembly::Forecast& forecast, const parallel::Communicator& world) {
  const double available = available_memory_for(forecast, world);
  if (forecast.memory_bytes > available) {
    throw ResourceError(fmt::format("this recipe needs {} of memory a rank, but only {} is available: {}",
                                    support::format_bytes(forecast.memory_bytes), support::format_bytes(available),
                                    describe_size(forecast)));
  }
}

void check_verification_memory(const assembly::Forecast& forecast, const parallel::Communicator& world) {
  const double available = available_memory_for(forecast, world);
  if (const double needed = verify::verification_memory(forecast.n, forecast.m, world.size()); needed > available) {
    throw ResourceError(
        fmt::format("verifying needs {} of memory a rank, but only {} is available; use more nodes, or --no-verify",
                    support::format_bytes(needed), support::format_bytes(available)));
  }
}

void check_disk(const assembly::Forecast& forecast, const std::filesystem::path& output,
                const parallel::Communicator& world, const GenerateFileOptions& options) {
  // A recipe that misses by less than the forecast's error passes here, and is judged once its entries are counted.
  constexpr double error = 0.02;
  const double bytes = store::checkpoint_tail_bytes +
                       store::predicted_file_bytes(forecast.n, forecast.m, forecast.nnz_q + forecast.nnz_a,
                                                   forecast.vector_entries, options.wide_indices);
  try {
    support::check_size_limit(support::partial_path(output), bytes, error);
    if (world.is_root()) support::check_free_space(support::partial_path(output), bytes, error);
  } catch (const ResourceError& refusal) {
    throw ResourceError(fmt::format("{}: {}", refusal.what(), describe_size(forecast)));
  }
}

}  // namespace qpforge::detail::generate
