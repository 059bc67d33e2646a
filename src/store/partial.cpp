#include "store/partial.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "store/checkpoint.hpp"
#include "support/units.hpp"

namespace qpforge::detail::store {

std::string PartialProgress::summary() const {
  if (phase == "counting") return "0% written (its entries were still being counted)";
  if (phase == "verifying") return "100% written, but not yet verified";
  return fmt::format("{}% written ({} of {})", static_cast<int>(100 * share_written()),
                     support::format_bytes(static_cast<double>(bytes_written)),
                     support::format_bytes(static_cast<double>(bytes_total)));
}

PartialProgress progress_of(const Checkpoint& checkpoint) {
  using Phase = Checkpoint::Phase;
  const Phase phase = checkpoint.phase;
  return {.recipe = std::string(checkpoint.recipe()),
          .phase = phase == Phase::counting ? "counting" : (phase == Phase::writing ? "writing" : "verifying"),
          .bytes_written = checkpoint.bytes_written,
          .bytes_total = checkpoint.bytes_total};
}

std::optional<PartialProgress> partial_progress(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error) || ::access(path.c_str(), R_OK) != 0) return std::nullopt;
  const std::optional<Checkpoint> checkpoint = load_checkpoint(support::RawFile(path, O_RDONLY));
  return checkpoint ? std::optional(progress_of(*checkpoint)) : std::nullopt;
}

}  // namespace qpforge::detail::store
