#include "store/description.hpp"

#include "python/bindings.hpp"
#include "qpforge/errors.hpp"
#include "store/name_text.hpp"
#include "text/config_file.hpp"

namespace qpforge::detail::python {
namespace {

std::map<std::string, Index> lengths_by_path(const store::Description& description) {
  std::map<std::string, Index> lengths;
  for (const store::Dataset dataset : store::all_datasets) {
    if (const auto length = description.lengths[dataset]) lengths[store::path_of(dataset)] = *length;
  }
  return lengths;
}

/// The settings of the stored recipe. They are empty if another program has used the attribute for text of its own.
nb::dict recipe_settings(const store::Description& description) {
  nb::dict settings;
  try {
    for (const text::Setting& setting : text::parse_config(description.recipe, "the stored recipe")) {
      settings[to_str(setting.name)] = to_str(setting.value);
    }
  } catch (const InputError&) {
    return {};
  }
  return settings;
}

void set_name_lines(store::Description& description, const nb::bytes& lines, Index n, Index m) {
  description.names = store::parse_names({lines.c_str(), lines.size()}, n, m, "names");
}

void bind_claims(nb::module_& module) {
  nb::enum_<Status> statuses(module, "Status");
  for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded})
    statuses.value(name_of(status), status);
  nb::class_<Activity>(module, "Activity")
      .def(nb::init<Index, Index, Index>())
      .def_ro("active", &Activity::active)
      .def_ro("weakly_active", &Activity::weakly_active)
      .def_ro("inactive", &Activity::inactive);
  nb::class_<Claims>(module, "Claims")
      .def(nb::init<>())
      .def_rw("status", &Claims::status)
      .def_rw("objective", &Claims::objective)
      .def_rw("objective_error_bound", &Claims::objective_error_bound)
      .def_rw("exact", &Claims::exact)
      .def_rw("primal_unique", &Claims::primal_unique)
      .def_rw("dual_unique", &Claims::dual_unique)
      .def_rw("eigenvalue_shift", &Claims::eigenvalue_shift)
      .def_rw("bandwidth", &Claims::bandwidth)
      .def_rw("zero_eigenvalues", &Claims::zero_eigenvalues)
      .def_rw("rank", &Claims::rank)
      .def_rw("inequalities", &Claims::inequalities)
      .def_rw("bounds", &Claims::bounds);
}

void bind_blocks(nb::module_& module) {
  nb::class_<Axis>(module, "Axis")
      .def(nb::init<std::string, Index>())
      .def_ro("name", &Axis::name)
      .def_ro("size", &Axis::size);
  nb::class_<Block>(module, "Block")
      .def(nb::init<std::string, Index, std::vector<Axis>>())
      .def_ro("name", &Block::name)
      .def_ro("first", &Block::first)
      .def_ro("axes", &Block::axes);
  nb::class_<Blocks>(module, "Blocks")
      .def(nb::init<std::vector<Block>, std::vector<Block>>())
      .def_ro("variables", &Blocks::variables)
      .def_ro("rows", &Blocks::rows);
}

}  // namespace

void bind_description(nb::module_& module) {
  using store::Description;
  bind_claims(module);
  bind_blocks(module);
  nb::class_<Description>(module, "Description")
      .def(nb::init<>())
      .def_ro("n", &Description::n)
      .def_ro("m", &Description::m)
      .def_rw("equalities", &Description::equalities)
      .def_rw("objective_constant", &Description::objective_constant)
      .def_rw("blocks", &Description::blocks)
      .def_rw("claims", &Description::claims)
      .def("set_name_lines", set_name_lines)
      .def_prop_ro("format_version", &Description::format_version)
      .def_prop_ro("lengths", lengths_by_path)
      .def_prop_ro("recipe", recipe_settings);
}

}  // namespace qpforge::detail::python
