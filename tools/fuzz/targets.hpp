#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "families/family_list.hpp"
#include "qpforge/errors.hpp"
#include "recipe/option.hpp"
#include "recipe/recipe_reader.hpp"
#include "recipe/recipe_text.hpp"
#include "text/list_syntax.hpp"
#include "text/npy.hpp"

// What must hold for any bytes at all. Each target returns whether they were accepted. A refusal is an InputError, so
// any other exception is a fault.
namespace qpforge::detail::fuzz {

inline void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

template <class Parse>
auto unless_refused(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

inline Recipe resolved_config(std::string_view text) {
  const std::vector<text::Setting> settings = text::parse_config(text, "recipe");
  for (const text::Setting& setting : settings) {
    const bool names_a_file = recipe::option_named(setting.name, families::recipe_options()).vector() != nullptr &&
                              !text::is_inline_list(setting.value);
    if (names_a_file) throw InputError("the fuzzer opens no files");
  }
  return families::resolve(recipe::read_recipe(families::recipe_options(), {}, settings, "recipe"));
}

/// A recipe that is accepted comes back from `info --recipe` as the same recipe.
inline bool recipe(std::string_view bytes) {
  const std::optional<Recipe> resolved = unless_refused([&] { return resolved_config(bytes); });
  if (!resolved) return false;
  const std::string stored = recipe::recipe_text(*resolved);
  const std::string config = recipe::config_text(stored, [&](std::string_view name) {
    return ((*resolved).*recipe::option_named(name).vector()).value_or(recipe::UserVector{});
  });
  const std::string again = recipe::recipe_text(resolved_config(config));
  require(again == stored, "the recipe changed: " + recipe::recipe_difference(stored, again));
  return true;
}

/// A vector that is accepted is finite, reads back from its own list, and is judged rightly by stricter rules.
inline bool vector(std::string_view bytes) {
  const auto read = [&](const text::VectorRules& rules) {
    return unless_refused([&] { return text::parse_vector(bytes, "vector", rules); });
  };
  const std::optional<recipe::UserVector> values = read({"x"});
  if (!values) return false;
  const Index length = std::ssize(*values);
  require(std::ranges::all_of(*values, [](double value) { return std::isfinite(value); }), "an entry is not finite");
  require(text::parse_vector(fmt::format("[{}]", fmt::join(*values, ", ")), "list", {"x"}) == *values,
          "its list differs");
  // Where no entries are due, "x = 1" is a title.
  require(!read({"x", length == 1 ? 2 : length - 1}), "a wrong length passed");
  require(read({"x", length, 0}) == (std::ranges::min(*values) < 0 ? std::nullopt : values), "signs are misjudged");
  return true;
}

/// Mutations that break the magic would only repeat the work of vector().
inline bool npy(std::string_view bytes) { return text::is_npy(bytes) && vector(bytes); }

/// By the name of their folder in tests/fuzz/corpus.
inline const std::map<std::string, bool (*)(std::string_view)> targets{
    {"recipe", recipe}, {"vector", vector}, {"npy", npy}};

}  // namespace qpforge::detail::fuzz
