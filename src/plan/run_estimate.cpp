#include "plan/run_estimate.hpp"

#include <cmath>

#include "parallel/exchange.hpp"
#include "store/file_size.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::plan {
namespace {

// Measured.
constexpr double generate_seconds_a_unit = 9e-9;
constexpr double verify_seconds_a_byte = 0.65e-9;
constexpr double packing_seconds_an_entry_of_a = 22e-9;  // For the exchange among several ranks.
constexpr double exchanged_bytes_an_entry_of_a = 16;
constexpr double all_to_alls_a_batch = 5;
constexpr double program_bytes = 48 << 20;  // Code, MPI and the writer's buffers.

// Assumed, for one rank.
constexpr double network_bytes_a_second = 1e8;
constexpr double seconds_a_message = 2e-6;

/// One disk, or a modest share of a parallel file system.
double assumed_disk_rate(double ranks) { return std::clamp(1e8 * ranks, 3e8, 1e10); }

/// Of the pass over A. An exact optimum needs no messages for Q.
double verify_exchange_seconds(const assembly::Forecast& size, Index ranks) {
  const auto count = static_cast<double>(ranks);
  const double batches = std::ceil((size.nnz_a + static_cast<double>(size.m)) / count /
                                   static_cast<double>(parallel::exchange_batch(ranks)));
  const double bytes = exchanged_bytes_an_entry_of_a * size.nnz_a / count * (count - 1) / count;
  return bytes / network_bytes_a_second + batches * all_to_alls_a_batch * (count - 1) * seconds_a_message;
}

}  // namespace

RunEstimate::RunEstimate(const assembly::Forecast& size, const Cluster& cluster)
    : file_bytes(store::predicted_file_bytes(size.n, size.m, size.nnz_q + size.nnz_a, size.vector_entries)),
      disk_bytes_a_second(cluster.disk_bytes_a_second.value_or(assumed_disk_rate(static_cast<double>(cluster.ranks)))),
      memory_bytes(program_bytes + size.memory_bytes),
      verify_memory_bytes(program_bytes + verify::verification_memory(size.n, size.m, cluster.ranks)),
      compute_seconds(generate_seconds_a_unit * size.work / static_cast<double>(cluster.ranks)),
      disk_seconds(file_bytes / disk_bytes_a_second),
      checking_seconds(
          (verify_seconds_a_byte * file_bytes + (cluster.ranks > 1 ? packing_seconds_an_entry_of_a * size.nnz_a : 0)) /
          static_cast<double>(cluster.ranks)),
      network_seconds(verify_exchange_seconds(size, cluster.ranks)) {}

std::string_view RunEstimate::bottleneck() const {
  const bool waits_to_write = disk_seconds > compute_seconds;
  const bool waits_to_read = disk_seconds >= checking_seconds + network_seconds;
  const double on_disk = (waits_to_write ? disk_seconds : 0) + (waits_to_read ? disk_seconds : 0);
  const double on_network = waits_to_read ? 0 : network_seconds;
  const double computing = seconds() - on_disk - on_network;
  if (on_disk >= std::max(on_network, computing)) return "disk";
  return on_network > computing ? "network" : "processors";
}

}  // namespace qpforge::detail::plan
