#include "plan/run_estimate.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "parallel/exchange.hpp"
#include "qpforge/errors.hpp"
#include "store/file_size.hpp"
#include "text/lines.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::plan {
namespace {

// These constants were measured.
constexpr double generate_seconds_a_unit = 9e-9;
constexpr double verify_seconds_a_byte = 0.65e-9;
constexpr double packing_seconds_an_entry_of_a = 22e-9;  // Only several ranks pack entries, to exchange them.
constexpr double exchanged_bytes_an_entry_of_a = 16;
constexpr double all_to_alls_a_batch = 5;
constexpr double program_bytes = 48 << 20;  // The memory for the code, MPI and the writer's buffers.

// These figures for the network of one rank are assumed.
constexpr double network_bytes_a_second = 1e8;
constexpr double seconds_a_message = 2e-6;

// These figures for an export to MPS are assumed.
constexpr double mps_bytes_a_line = 35;
constexpr double scratch_bytes_an_entry_of_a = 16;
constexpr double export_memory_bytes = 256 << 20;

struct MpsCompression {
  const char* ending;
  double text_bytes_a_second;  ///< The rate of one rank.
  double share_of_text;        ///< The size of the file divided by that of its text.
};
constexpr std::array<MpsCompression, 3> mps_compressions{{{"", 300e6, 1}, {".zst", 150e6, 0.35}, {".gz", 50e6, 0.35}}};

const MpsCompression& compression_of(const std::string& name) {
  const std::string lower = '.' + text::lower_case(name);
  for (const MpsCompression& compression : mps_compressions) {
    for (const std::string format : {".mps", ".qps"}) {
      if (lower.ends_with(format + compression.ending)) return compression;
    }
  }
  throw InputError(fmt::format("--export is '{}', but must end in .mps or .qps, which .gz or .zst may follow", name));
}

/// The rate in bytes a second of one disk, or of a modest share of a parallel file system.
double assumed_disk_rate(double ranks) { return std::clamp(1e8 * ranks, 3e8, 1e10); }

/// The time for the messages of the pass over A. An exact optimum needs no messages for Q.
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

ExportEstimate::ExportEstimate(const std::string& name, const assembly::Forecast& size, const Cluster& cluster,
                               const RunEstimate& run)
    : scratch_bytes(scratch_bytes_an_entry_of_a * size.nnz_a), memory_bytes(export_memory_bytes) {
  const MpsCompression& compression = compression_of(name);
  // Beside A and a triangle of Q, a variable has lines for its cost and a bound, and a row for its name and its side.
  const auto n = static_cast<double>(size.n);
  const double lines =
      size.nnz_a + (size.nnz_q + std::min(n, size.nnz_q)) / 2 + 2 * n + 2 * static_cast<double>(size.m);
  const double text_bytes = mps_bytes_a_line * lines;
  file_bytes = compression.share_of_text * text_bytes;
  // The instance is read to check it and again to print it, and the scratch is written and read.
  const double moved_bytes = 2 * run.file_bytes + 2 * scratch_bytes + file_bytes;
  seconds = std::max(text_bytes / compression.text_bytes_a_second / static_cast<double>(cluster.ranks),
                     moved_bytes / run.disk_bytes_a_second);
}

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
