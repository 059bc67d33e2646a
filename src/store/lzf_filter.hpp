#pragma once

namespace qpforge::detail::store::hdf5 {

inline constexpr int lzf_filter_id = 32000;

/// Lets HDF5 read what h5py wrote with compression="lzf", in a build with liblzf. A filter that the process already has
/// is left in place.
void register_lzf_filter();

}  // namespace qpforge::detail::store::hdf5
