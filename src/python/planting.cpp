#include "python/bindings.hpp"
#include "python/gil.hpp"
#include "qpforge/movement.hpp"
#include "qpforge/recipe.hpp"
#include "store/loading.hpp"

namespace qpforge::detail::python {
namespace {

void set_problem(Recipe& recipe, const store::Source& source) {
  Instance original{.blocks = source.description().blocks, .names = source.names()};
  store::load_problem(source, original.problem);
  // A file's name stays, for messages and so that the output cannot overwrite that file.
  if (!recipe.problem) recipe.problem.emplace("");
  recipe.problem->contents = std::make_shared<const Instance>(std::move(original));
}

void set_answer(Recipe& recipe, const store::Source& source) {
  recipe.near = store::load_solution(source).value_or(Solution{});
}

}  // namespace

void bind_planting(nb::module_& module) {
  nb::class_<Movement>(module, "Movement")
      .def_ro("p", &Movement::p)
      .def_ro("p_relative", &Movement::p_relative)
      .def_ro("sides", &Movement::sides)
      .def_ro("sides_relative", &Movement::sides_relative);
  module.def("set_problem", set_problem, WithoutGil());
  module.def("set_answer", set_answer, WithoutGil());
}

}  // namespace qpforge::detail::python
