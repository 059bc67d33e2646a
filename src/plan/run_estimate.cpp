#include "plan/run_estimate.hpp"

#include "store/file_size.hpp"
#include "verify/verification.hpp"

namespace qpforge {
namespace {

constexpr double generate_seconds_a_unit = 9e-9;
constexpr double verify_seconds_an_entry = 20e-9;
constexpr double program_bytes = 48 << 20;  // Code, MPI and the writer's buffers.

/// One disk, or a modest share of a parallel file system.
double assumed_disk_rate(double ranks) { return std::clamp(1e8 * ranks, 3e8, 1e10); }

}  // namespace

RunEstimate::RunEstimate(const Forecast& size, const Cluster& cluster)
    : file_bytes(predicted_file_bytes(size.n, size.m, size.nnz_q + size.nnz_a, size.vector_entries)),
      disk_bytes_a_second(cluster.disk_bytes_a_second.value_or(assumed_disk_rate(static_cast<double>(cluster.ranks)))),
      memory_bytes(program_bytes + size.memory_bytes),
      verify_memory_bytes(program_bytes + verification_memory(size.n, size.m, cluster.ranks)),
      compute_seconds(generate_seconds_a_unit * size.work / static_cast<double>(cluster.ranks)),
      disk_seconds(file_bytes / disk_bytes_a_second),
      verify_seconds(std::max(
          disk_seconds, verify_seconds_an_entry * (size.nnz_q + size.nnz_a) / static_cast<double>(cluster.ranks))) {}

}  // namespace qpforge
