#pragma once

namespace qpforge::detail::support {

/// Bytes that each of `processes` on this machine can still take: its share of the free memory or of its control
/// group's limit (which is how SLURM enforces --mem), or what its address-space limit leaves, whichever is least.
double available_memory(int processes = 1);

}  // namespace qpforge::detail::support
