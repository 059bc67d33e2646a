#include "families/structured/refinement.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "recipe/conflicts.hpp"

namespace qpforge::detail::families {
namespace {

/// The traits at a later time of a sequence. A later step needs more digits than step 0, and must have the same
/// lengths.
Traits traits_in_a_sequence(MakeStructure make, const Recipe& recipe) { return make(Request(recipe, 0.3))->traits(); }

/// Whether the refined structure is still exact, and the rounding error of each of its terms is still near 1e-9. Digits
/// that the unrefined structure already lacks, because of the user's other options, are not held against it.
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
  // Sets the lengths for `size` variables. Returns false if one is past its option's limit.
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
