#include "store/lzf_filter.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

#include "store/hdf5.hpp"

namespace qpforge::detail::store::hdf5 {
namespace {

constexpr H5Z_filter_t lzf_id = 32000;

// Each item starts with a byte whose top three bits are 0 for a run of literals, and else the length of a copy of
// earlier output. False unless the items fill `out` exactly.
bool expand_lzf(std::span<const std::uint8_t> in, std::span<std::uint8_t> out) {
  std::size_t read = 0;
  std::size_t written = 0;
  while (read < in.size()) {
    const std::size_t low_bits = in[read] & 31U;
    std::size_t length = in[read++] >> 5U;
    if (length == 0) {
      length = low_bits + 1;
      if (length > in.size() - read || length > out.size() - written) return false;
      std::copy_n(in.data() + read, length, out.data() + written);
      read += length;
      written += length;
      continue;
    }
    if (length == 7 && read < in.size()) length += in[read++];
    if (read == in.size()) return false;
    const std::size_t distance = (low_bits << 8U) + in[read++] + 1;
    length += 2;
    if (distance > written || length > out.size() - written) return false;
    for (; length > 0; --length, ++written) out[written] = out[written - distance];
  }
  return written == out.size();
}

// h5py's third parameter is the size of a chunk. Returning 0 tells HDF5 of a failure.
std::size_t run_lzf_filter(unsigned flags, std::size_t parameter_count, const unsigned* parameters, std::size_t bytes,
                           std::size_t* capacity, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0 || parameter_count < 3) return 0;
  const std::size_t size = parameters[2];
  void* out = H5allocate_memory(size, false);
  if (out == nullptr) return 0;
  const bool fine = expand_lzf({static_cast<std::uint8_t*>(*buffer), bytes}, {static_cast<std::uint8_t*>(out), size});
  H5free_memory(fine ? std::exchange(*buffer, out) : out);
  if (fine) *capacity = size;
  return fine ? size : 0;
}

}  // namespace

void register_lzf_filter() {
  if (H5Zfilter_avail(lzf_id) > 0) return;
  const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_id, 0, 1, "lzf", nullptr, nullptr, run_lzf_filter};
  checked(H5Zregister(&filter), "cannot register the LZF filter");
}

}  // namespace qpforge::detail::store::hdf5
