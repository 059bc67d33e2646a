#include "store/lzf_filter.hpp"

#include "store/hdf5.hpp"

#ifdef QPFORGE_HAS_LZF
extern "C" {
#include <lzf.h>
}
#endif

namespace qpforge::detail::store::hdf5 {

#ifdef QPFORGE_HAS_LZF

namespace {

// h5py's third parameter is the size of a chunk. Returning 0 tells HDF5 of a failure.
std::size_t run_lzf_filter(unsigned flags, std::size_t parameter_count, const unsigned* parameters, std::size_t bytes,
                           std::size_t* capacity, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || parameter_count < 3 || bytes == 0) return 0;
  const unsigned size = parameters[2];
  void* out = H5allocate_memory(size, false);
  if (out == nullptr) return 0;
  const bool fine = lzf_decompress(*buffer, static_cast<unsigned>(bytes), out, size) == size;
  H5free_memory(fine ? std::exchange(*buffer, out) : out);
  if (fine) *capacity = size;
  return fine ? size : 0;
}

}  // namespace

void register_lzf_filter() {
  if (H5Zfilter_avail(lzf_filter_id) > 0) return;
  const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter_id, 0, 1, "lzf", nullptr, nullptr, run_lzf_filter};
  checked(H5Zregister(&filter), "cannot register the LZF filter");
}

#else

void register_lzf_filter() {}

#endif

}  // namespace qpforge::detail::store::hdf5
