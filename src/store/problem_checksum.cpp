#include "store/problem_checksum.hpp"

#include <xxhash.h>

#include <bit>
#include <vector>

#include "support/simd.hpp"

namespace qpforge::detail::store {

std::uint64_t nonzero_checksum(std::span<const Index> rows, std::span<const Index> columns,
                               std::span<const double> values) {
  std::uint64_t total = 0;
  support::run_vectorised([rows, columns, values, &total] {
    std::uint64_t sum = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto bits = std::bit_cast<std::uint64_t>(values[k]);
      std::uint64_t hash = bits + static_cast<std::uint64_t>(rows[k]) * 0xc2b2ae3d27d4eb4f +
                           static_cast<std::uint64_t>(columns[k]) * 0x9e3779b97f4a7c15;
      hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93;
      const bool is_zero = bits << 1 == 0;
      sum += is_zero ? 0 : hash ^ hash >> 32;
    }
    total = sum;
  });
  return total;
}

std::uint64_t problem_checksum(const Description& description, const PerDataset<std::uint64_t>& datasets,
                               std::uint64_t q, std::uint64_t a) {
  std::vector<std::uint64_t> words{q, a, static_cast<std::uint64_t>(description.equalities),
                                   std::bit_cast<std::uint64_t>(description.objective_constant + 0.0)};
  for (const Dataset dataset : {Dataset::p, Dataset::b, Dataset::b_lower, Dataset::lb, Dataset::ub})
    words.push_back(datasets[dataset]);
  return XXH64(words.data(), std::span(words).size_bytes(), 0);
}

}  // namespace qpforge::detail::store
