#pragma once

#include <cstdint>

#include "store/description.hpp"
#include "store/hdf5.hpp"

// The attributes of an instance file or a solution file. Callers hold an hdf5::Guard.
namespace qpforge::detail::store {

/// Writes every attribute of the root, of those of /Q, /A and /solution that exist, and of each dataset that has a
/// checksum. The groups and datasets must be there already; the links `ir` and `jc` are the caller's to make.
/// A second call overwrites in place, so the file does not grow unless a text changes its length.
void write_attributes(hid_t file, const Description& description);

/// Throws InputError if the file names another format or a newer version. `required` is false for a solution file,
/// which need not name any.
void check_format(hid_t file, bool required);

/// Fills in all that attributes say. `description.lengths` must be set: it tells which objects are safe to open.
void read_attributes(hid_t file, bool has_solution_group, Description& description);

/// What the `checksum` attribute of /solution holds: a hash of the recipe, the claims and the datasets' checksums.
std::uint64_t overall_checksum(const Description& description);

}  // namespace qpforge::detail::store
