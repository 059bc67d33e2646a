#pragma once

namespace qpforge::detail::store::hdf5 {

/// Lets HDF5 read what h5py wrote with compression="lzf". A filter that the process already has is left in place.
void register_lzf_filter();

}  // namespace qpforge::detail::store::hdf5
