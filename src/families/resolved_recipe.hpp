#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

struct FamilyKind;

inline constexpr double default_drift = 0.01;

/// A recipe that has been checked, with its preset applied, its defaults filled in and its inputs in memory. A family
/// can be built only from such a recipe, and a file stores its text. plant::resolve() turns any recipe into one.
class ResolvedRecipe : public Recipe {
 public:
  /// A function that loads the contents of the recipe's `problem` and `near`. The caller supplies it, since this folder
  /// reads no files.
  using LoadInputs = void (*)(Recipe&);

  /// `kind` must outlive this object. Throws InputError.
  ResolvedRecipe(Recipe given, const FamilyKind& kind, LoadInputs load_inputs);

  const FamilyKind& kind() const { return *kind_; }

 private:
  const FamilyKind* kind_;
};

}  // namespace qpforge::detail::families
