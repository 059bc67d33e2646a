#include "python/bindings.hpp"
#include "qpforge/errors.hpp"
#include "store/hdf5.hpp"

namespace qpforge::detail::python {
namespace {

void raise_as(const char* kind, const char* message) {
  PyErr_SetObject(nb::module_::import_("qpforge.errors").attr(kind).ptr(), to_str(message).ptr());
}

void translate_error(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Interrupted& error) {
    // An exception that a signal's handler has raised stays in place.
    if (PyErr_Occurred() == nullptr) raise_as("Error", error.what());
  } catch (const InputError& error) {
    raise_as("InputError", error.what());
  } catch (const CheckFailed& error) {
    raise_as("CheckFailed", error.what());
  } catch (const ResourceError& error) {
    raise_as("ResourceError", error.what());
  } catch (const Error& error) {
    raise_as("Error", error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    raise_as("ResourceError", error.what());
  } catch (const std::bad_alloc&) {
    raise_as("ResourceError", "out of memory");
  }
}

}  // namespace
}  // namespace qpforge::detail::python

NB_MODULE(_core, module) {
  namespace python = qpforge::detail::python;
  nanobind::register_exception_translator(python::translate_error);
  nanobind::set_leak_warnings(false);  // Objects that a program still holds when it ends are no leak.
  qpforge::detail::store::hdf5::silence_errors();
  module.attr("version") = QPFORGE_VERSION;
  python::bind_description(module);
  python::bind_recipe(module);
  python::bind_source(module);
  python::bind_planting(module);
  python::bind_generation(module);
  python::bind_commands(module);
}
