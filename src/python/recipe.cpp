#include <fmt/ranges.h>

#include "families/family_list.hpp"
#include "python/arrays.hpp"
#include "python/gil.hpp"
#include "qpforge/plan.hpp"
#include "recipe/option_values.hpp"
#include "recipe/presets.hpp"
#include "recipe/recipe_reader.hpp"
#include "suite/suite.hpp"

namespace qpforge::detail::python {
namespace {

/// What an option takes: a word for its type, or the names that it allows.
struct ValueKind {
  const char* type;
  std::vector<std::string_view> choices{};
};

template <class Named>
std::vector<std::string_view> names_in(const Named& list) {
  std::vector<std::string_view> names;
  names.reserve(list.size());
  for (const auto& one : list) names.push_back(one.name);
  return names;
}

ValueKind value_kind(const recipe::Option& option, recipe::Option::InFamilyOptions) {
  return {option.limits.whole ? "count" : "number"};
}

template <class T>
ValueKind value_kind(const recipe::Option& option, std::optional<T> Recipe::*) {
  if constexpr (std::is_enum_v<T>) {
    const auto& names = recipe::option_values::Kind<T>::names;
    return {"choice", {names.begin(), names.end()}};
  } else if constexpr (std::is_same_v<T, std::string>) {
    if (option.name == "instance") return {"name"};
    return {"choice", option.name == "family" ? names_in(families::all_families()) : names_in(recipe::all_presets())};
  }
  if (option.is_input()) return {"file"};
  if (std::is_same_v<T, bool>) return {"switch"};
  if (std::is_same_v<T, recipe::UserVector>) return {"vector"};
  if (std::is_same_v<T, Amount>) return {"amount"};
  if (std::is_same_v<T, Angle>) return {"angle"};
  return {std::is_integral_v<T> ? "count" : "number"};
}

nb::list list_options() {
  nb::list options;
  for (const recipe::Option& option : families::recipe_options()) {
    const ValueKind kind = std::visit([&](auto field) { return value_kind(option, field); }, option.field);
    const std::vector<std::string_view> owners = families::owners_of(option.name);
    const std::string help = fmt::format("{}{}{}", fmt::join(owners, ", "), owners.empty() ? "" : ": ", option.help);
    options.append(nb::make_tuple(option.name, kind.type, kind.choices, option.value, help));
    if (option.older_name.empty()) continue;
    options.append(nb::make_tuple(option.older_name, kind.type, kind.choices, option.value,
                                  fmt::format("the older name of {}", option.spelling())));
  }
  return options;
}

/// Builds a Recipe from Python's settings, vectors and config file. A setting comes as bytes, since it may be a path.
Recipe make_recipe(const std::map<std::string, nb::bytes>& settings,
                   const std::map<std::string, GivenArray<double>>& vectors,
                   const std::optional<std::filesystem::path>& config) {
  Recipe given;
  for (const auto& [name, entries] : vectors) {
    const auto field = recipe::option_named(name).vector();
    if (field == nullptr) throw InputError(name + " takes one value");
    (given.*field).emplace(entries.data(), entries.data() + entries.size());
  }
  std::vector<text::Setting> command_line;
  command_line.reserve(settings.size());
  for (const auto& [name, value] : settings) command_line.push_back({name, {value.c_str(), value.size()}, 0});
  const ReleasedGil released;
  return recipe::read_recipe(families::recipe_options(), command_line,
                             config ? text::read_config(*config) : std::vector<text::Setting>{}, config.value_or(""),
                             std::move(given));
}

}  // namespace

void bind_recipe(nb::module_& module) {
  [[maybe_unused]] const nb::class_<Recipe> opaque(module, "Recipe");
  nb::class_<Overflow>(module, "Overflow")
      .def_ro("matrix", &Overflow::matrix)
      .def_ro("entries", &Overflow::entries)
      .def_ro("proven", &Overflow::proven);
  nb::class_<Plan>(module, "Plan")
      .def_ro("n", &Plan::n)
      .def_ro("m", &Plan::m)
      .def_ro("nnz_q", &Plan::nnz_q)
      .def_ro("nnz_a", &Plan::nnz_a)
      .def_ro("file_bytes", &Plan::file_bytes)
      .def_ro("memory_bytes", &Plan::memory_bytes)
      .def_ro("verify_memory_bytes", &Plan::verify_memory_bytes)
      .def_ro("seconds", &Plan::seconds)
      .def_ro("overflows", &Plan::overflows);
  nb::class_<SuiteInstance>(module, "SuiteInstance")
      .def_ro("name", &SuiteInstance::name)
      .def_ro("tier", &SuiteInstance::tier)
      .def_ro("recipe", &SuiteInstance::recipe)
      .def_ro("n", &SuiteInstance::n)
      .def_ro("m", &SuiteInstance::m)
      .def_ro("nonzeros", &SuiteInstance::nonzeros)
      .def_prop_ro("status", [](const SuiteInstance& instance) { return name_of(instance.status); })
      .def_ro("objective", &SuiteInstance::objective)
      .def_ro("checksum", &SuiteInstance::checksum);
  module.attr("suite_name") = suite_name;
  module.attr("tiers") = std::vector<std::string>(suite::tiers.begin(), suite::tiers.end());
  module.def("suite", suite::instances_of, nb::arg().none());
  module.attr("default_drift") = families::default_drift;
  module.def("options", list_options);
  module.def("recipe", make_recipe);
  module.def(
      "plan",
      [](const Recipe& recipe, Index ranks, std::optional<double> disk_bytes_a_second) {
        return qpforge::plan(recipe, {ranks, disk_bytes_a_second});
      },
      WithoutGil());
}

}  // namespace qpforge::detail::python
