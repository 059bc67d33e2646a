#include "qpforge/plan.hpp"

#include <fmt/format.h>

#include "plan/overflows.hpp"
#include "plan/run_estimate.hpp"
#include "plant/resolve.hpp"
#include "qpforge/errors.hpp"

namespace qpforge {

Plan plan(const Recipe& recipe, const Cluster& cluster) {
  if (cluster.ranks < 1 || cluster.ranks > INT32_MAX) {
    throw InputError(fmt::format("ranks is {}, but must be from 1 to 2^31 - 1", cluster.ranks));
  }
  if (const double rate = cluster.disk_bytes_a_second.value_or(1e3); !(rate >= 1e3)) {
    throw InputError(fmt::format("the disk's rate is {} bytes a second, but must be 1000 or more", rate));
  }
  const detail::assembly::Forecast size = detail::assembly::SizedFamily(detail::plant::resolve(recipe)).size;
  const detail::plan::RunEstimate run(size, cluster);
  return {size.n,
          size.m,
          size.nnz_q,
          size.nnz_a,
          run.file_bytes,
          run.memory_bytes,
          run.verify_memory_bytes,
          run.seconds(),
          detail::plan::predict_overflows(size)};
}

}  // namespace qpforge
