#pragma once

#include <cstddef>

namespace qpforge::detail::support {

/// The bytes that each of `processes` processes on this machine can still take. That is the least of its share of the
/// free memory, its share of its control group's limit (by which SLURM enforces --mem), and what its address-space
/// limit leaves.
double available_memory(int processes = 1);

inline constexpr std::size_t huge_page = 1 << 21;
/// Asks the kernel for huge pages for memory that has not been touched yet. Small pages are several times slower to
/// fault in, and to look up.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace qpforge::detail::support
