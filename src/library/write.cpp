#include "qpforge/write.hpp"

#include "store/saving.hpp"
#include "verify/instance_source.hpp"

namespace qpforge {

void write(const Instance& instance, const std::filesystem::path& path, const WriteOptions& options) {
  detail::store::save(*detail::verify::source_of(instance), path, options.force);
}

void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options) {
  detail::store::save(*detail::verify::source_of(solution), path, options.force);
}

}  // namespace qpforge
