#include "families/structured/refinement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "recipe/conflicts.hpp"

namespace qpforge::detail::families {
namespace {

/// A member of a sequence takes more digits than step 0, and must have the same lengths.
Traits traits_in_a_sequence(MakeStructure make, const Recipe& recipe) { return make(Request(recipe, 0.3))->traits(); }

/// Whether refining has kept the structure exact, and has kept the rounding error of a term near 1e-9. What the user's
/// other options have cost already, in the unrefined structure, is not held against it.
bool has_enough_digits(const Traits& refined, const Traits& unrefined) {
  static constexpr double largest_term = 0x1p24;
  return std::ranges::equal(refined.sums, unrefined.sums, [](Magnitude after, Magnitude before) {
    return (after.fits_double() || !before.fits_double()) &&
           after.largest <= std::max(largest_term, 2 * before.largest);
  });
}

}  // namespace

Refinement refine(MakeStructure make, const std::vector<Parameter>& parameters, const ResolvedRecipe& resolved) {
  Recipe recipe = resolved;
  if (!resolved.refine) return {recipe};
  std::vector<Parameter> lengths;
  std::ranges::copy_if(parameters, std::back_inserter(lengths), &Parameter::refined);
  for (const Parameter& length : lengths)
    recipe.family_options[std::string(length.name)] = length.defaults(recipe).at(*recipe.difficulty - 1);
  const Traits unrefined = traits_in_a_sequence(make, recipe);

  const auto n = static_cast<double>(resolved.n.value_or(unrefined.n()));
  // Returns false if a length is past its limit.
  const auto set_lengths = [&](double size) {
    return std::ranges::all_of(lengths, [&](const Parameter& length) {
      const double value = std::max(length.limits.least, std::rint(length.refined(size, Request(recipe, 0))));
      return (recipe.family_options[std::string(length.name)] = value) <= length.limits.most;
    });
  };
  const auto reaches = [&](double size) {
    return set_lengths(size) && has_enough_digits(traits_in_a_sequence(make, recipe), unrefined);
  };
  if (reaches(n)) return {recipe};
  int reached = 0;
  for (int missed = std::ilogb(n) + 1; missed - reached > 1;) {
    const int middle = (reached + missed) / 2;
    (reaches(std::ldexp(1.0, middle)) ? reached : missed) = middle;
  }
  set_lengths(std::ldexp(1.0, reached));

  std::vector<std::string> options;
  options.reserve(lengths.size());
  for (const Parameter& length : lengths) options.push_back(recipe::quoted_option(recipe, length.name));
  return {recipe,
          fmt::format("--refine ends at {}, as for n = {}: this larger instance repeats that pattern, and may be "
                      "no harder",
                      fmt::join(options, " "), Index{1} << reached)};
}

}  // namespace qpforge::detail::families
