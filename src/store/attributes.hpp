#pragma once

#include <cstdint>

#include "store/description.hpp"
#include "store/hdf5.hpp"

// These functions read and write the attributes of an instance file or a solution file. Callers hold an hdf5::Guard.
namespace qpforge::detail::store {

/// Writes the attributes of the root, of /Q, /A and /solution where they exist, and of each dataset that has a
/// checksum. The groups and datasets must exist already, and the caller makes the links `ir` and `jc`. A second call
/// overwrites in place, so the file does not grow unless a text changes its length.
void write_attributes(hid_t file, const Description& description);

/// Throws InputError if the file names another format or a newer version. `required` is false for a solution file,
/// which need not name a format.
void check_format(hid_t file, bool required);

/// Fills `description` from the attributes. `description.lengths` must be set: it tells which objects are safe to open.
void read_attributes(hid_t file, bool has_solution_group, Description& description);

/// The value of the `checksum` attribute of /solution: a hash of the recipe, the claims and the datasets' checksums.
std::uint64_t overall_checksum(const Description& description);

}  // namespace qpforge::detail::store
