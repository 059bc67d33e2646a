#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

// The module qpforge._core. It is private: _core.pyi declares it, and the Python package gives it its public form.
namespace qpforge::detail::python {

namespace nb = nanobind;

// Each function bind_NAME is defined in NAME.cpp.
void bind_description(nb::module_& module);
void bind_recipe(nb::module_& module);
void bind_source(nb::module_& module);
void bind_planting(nb::module_& module);
void bind_generation(nb::module_& module);
void bind_commands(nb::module_& module);

/// Converts text that may quote a file or a path to a str. Bytes that are not UTF-8 become U+FFFD.
inline nb::str to_str(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

inline nb::list to_str_list(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_str(text));
  return list;
}

}  // namespace qpforge::detail::python
