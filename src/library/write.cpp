#include "qpforge/write.hpp"

#include "store/saving.hpp"
#include "verify/instance_source.hpp"
#include "verify/validation.hpp"

namespace qpforge {

std::vector<std::string> write(const Instance& instance, const std::filesystem::path& path,
                               const WriteOptions& options) {
  const auto view = detail::verify::source_of(instance);
  const detail::verify::SymmetricProblem valid = detail::verify::validate_problem(*view);
  detail::store::save(*valid.source, path, options.force);
  return valid.warnings;
}

void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options) {
  detail::store::save(*detail::verify::source_of(solution), path, options.force);
}

}  // namespace qpforge
