#pragma once

#include <algorithm>
#include <initializer_list>

#include "store/hdf5.hpp"

// Only the standard number types are accepted: HDF5 can read out of bounds while it converts from a damaged type.
namespace qpforge::detail::store::hdf5 {

inline bool is_one_of(hid_t type, std::initializer_list<hid_t> known) {
  return std::ranges::any_of(known, [type](hid_t other) { return H5Tequal(type, other) > 0; });
}

inline bool is_integer(hid_t type) {
  return is_one_of(type, {H5T_STD_I64LE, H5T_STD_I32LE, H5T_STD_I16LE, H5T_STD_I8LE, H5T_STD_U64LE, H5T_STD_U32LE,
                          H5T_STD_U16LE, H5T_STD_U8LE, H5T_STD_I64BE, H5T_STD_I32BE, H5T_STD_I16BE, H5T_STD_I8BE,
                          H5T_STD_U64BE, H5T_STD_U32BE, H5T_STD_U16BE, H5T_STD_U8BE});
}

/// Whether the type is NumPy's float16, for which HDF5 had no name before 1.14.4.
inline bool is_half(hid_t type) {
  const Handle half(H5Tcopy(H5T_IEEE_F32LE));
  return H5Tset_fields(half, 15, 10, 5, 0, 10) >= 0 && H5Tset_size(half, 2) >= 0 && H5Tset_ebias(half, 15) >= 0 &&
         H5Tequal(type, half) > 0;
}

inline bool is_real(hid_t type) {
  return is_one_of(type, {H5T_IEEE_F64LE, H5T_IEEE_F32LE, H5T_IEEE_F64BE, H5T_IEEE_F32BE, H5T_NATIVE_LDOUBLE}) ||
         is_half(type);
}

}  // namespace qpforge::detail::store::hdf5
