#pragma once

#include <nanobind/ndarray.h>

#include <memory>

#include "python/bindings.hpp"
#include "qpforge/problem.hpp"

namespace qpforge::detail::python {

/// A view of the caller's array.
template <class Entry>
using GivenArray = nb::ndarray<const Entry, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// An array whose entries are not initialised when it is sized.
template <class Entry>
using Entries = Eigen::Matrix<Entry, Eigen::Dynamic, 1, Eigen::DontAlign>;

/// Makes a NumPy array that takes over the memory, with no copy.
template <class Entry>
nb::object move_to_numpy(Entries<Entry>&& entries) {
  auto kept = std::make_unique<Entries<Entry>>(std::move(entries));
  const nb::capsule owner(kept.get(), [](void* held) noexcept { delete static_cast<Entries<Entry>*>(held); });
  Entries<Entry>& held = *kept.release();
  static Entry none;  // An empty array needs an address too.
  return nb::ndarray<nb::numpy, Entry, nb::ndim<1>>(held.size() > 0 ? held.data() : &none,
                                                    {static_cast<std::size_t>(held.size())}, owner)
      .cast();
}

}  // namespace qpforge::detail::python
