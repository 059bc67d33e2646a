#pragma once

#include "qpforge/recipe.hpp"

namespace qpforge::detail::families {

struct FamilyKind;

inline constexpr double default_drift = 0.01;

/// A recipe that has been checked, with its preset applied, its defaults filled in and its inputs in memory. A family
/// can be built from no other, and a file stores its text. plant::resolve() makes one of any recipe.
class ResolvedRecipe : public Recipe {
 public:
  /// Gives `problem` and `near` their contents. Reading files is the job of the folders above this one.
  using LoadInputs = void (*)(Recipe&);

  /// `kind` must outlive this. Throws InputError.
  ResolvedRecipe(Recipe given, const FamilyKind& kind, LoadInputs load_inputs);

  const FamilyKind& kind() const { return *kind_; }

 private:
  const FamilyKind* kind_;
};

}  // namespace qpforge::detail::families
