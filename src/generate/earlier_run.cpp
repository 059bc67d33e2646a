#include "generate/earlier_run.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "recipe/recipe_text.hpp"
#include "store/partial.hpp"
#include "store/reader.hpp"

namespace qpforge::detail::generate {
namespace {

/// Says how a stored recipe differs from this run's, or returns "" if they agree.
std::string describe_difference(std::string_view recipe, bool wide_indices, const store::Checkpoint& fresh) {
  if (recipe.empty()) return "it holds no recipe";
  if (recipe != fresh.recipe()) return recipe::recipe_difference(recipe, fresh.recipe());
  if (wide_indices == (fresh.wide_indices != 0)) return "";
  return wide_indices ? "--wide-indices is set there and not here" : "--wide-indices is set here and not there";
}

}  // namespace

bool is_finished(const std::filesystem::path& path, const store::Checkpoint& fresh, bool force) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return false;
  std::string reason;
  try {
    const store::Reader reader(path);
    reason = describe_difference(reader.description().recipe, reader.description().wide_indices, fresh);
    if (reason.empty()) return true;
    reason = fmt::format("{} was made from a different recipe: {}", path.string(), reason);
  } catch (const InputError& unreadable) {
    reason = unreadable.what();
  }
  if (!force) throw InputError(fmt::format("cannot resume: {}; --force overwrites it", reason));
  return false;
}

std::optional<store::Checkpoint> find_resumable_checkpoint(const std::filesystem::path& partial,
                                                           const store::Checkpoint& fresh,
                                                           const GenerateFileOptions& options) {
  const std::optional<store::PartialProgress> progress = store::partial_progress(partial);
  if (!progress) return std::nullopt;
  if (!options.resume) {
    if (options.force || progress->bytes_written == 0) return std::nullopt;
    throw InputError(fmt::format("{} holds an unfinished run, {}; --resume goes on with it, and --force starts afresh",
                                 partial.string(), progress->summary()));
  }
  const std::optional<store::Checkpoint> last = store::load_checkpoint(support::RawFile(partial, O_RDONLY));
  const std::string differs = last ? describe_difference(last->recipe(), last->wide_indices != 0, fresh) : "";
  if (differs.empty()) return last;
  throw InputError(fmt::format("cannot resume: {} was begun with a different recipe: {}; delete it to start afresh",
                               partial.string(), differs));
}

}  // namespace qpforge::detail::generate
