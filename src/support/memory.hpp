#pragma once

#include <cstddef>

namespace qpforge::detail::support {

/// Bytes that each of `processes` on this machine can still take: its share of the free memory or of its control
/// group's limit (which is how SLURM enforces --mem), or what its address-space limit leaves, whichever is least.
double available_memory(int processes = 1);

inline constexpr std::size_t huge_page = 1 << 21;
/// For memory not yet touched. Small pages are several times slower to get, and to find again.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace qpforge::detail::support
