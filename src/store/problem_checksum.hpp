#pragma once

#include <cstdint>
#include <span>

#include "store/description.hpp"

// The problem checksum is the same in every format: it leaves out the answer, and zeros that a matrix stores. The suite
// pins it, so its definition must not change.
namespace qpforge::detail::store {

/// The sum, modulo 2^64, of a hash of each nonzero with its row and column. The sums of a matrix's parts add up to the
/// sum of the whole.
std::uint64_t nonzero_checksum(std::span<const Index> rows, std::span<const Index> columns,
                               std::span<const double> values);

/// `datasets` holds the checksums of the vectors. `q` and `a` are the nonzero checksums of the whole matrices.
std::uint64_t problem_checksum(const Description& description, const PerDataset<std::uint64_t>& datasets,
                               std::uint64_t q, std::uint64_t a);

}  // namespace qpforge::detail::store
