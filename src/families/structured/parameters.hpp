#pragma once

#include <array>

#include "families/drift.hpp"
#include "families/family.hpp"
#include "families/structured/formulas.hpp"
#include "random/stream.hpp"
#include "support/divisor.hpp"

// How a structured family declares its options, and gets their values.
namespace qpforge::detail::families {

struct Parameter {
  std::string_view name;
  std::string_view value;  ///< "N"
  std::string_view help;
  recipe::Option::Limits limits;
  /// Its default at each difficulty. Empty for one that gives the size, in place of -n.
  std::vector<double> by_difficulty;
};

/// A resolved recipe, as a structured family reads it.
class Request {
 public:
  Request(const ResolvedRecipe& resolved, double time) : recipe_(resolved), time_(time) {}

  /// The target. 0 where a parameter gives the size.
  Index n() const { return recipe_.n.value_or(0); }
  double real(const std::string& name) const { return recipe_.family_options.at(name); }
  Index count(const std::string& name) const { return static_cast<Index>(real(name)); }
  /// Each part gives other numbers.
  random::Stream stream(std::uint64_t part) const { return {*recipe_.seed, random::Purpose::structure, part}; }
  /// The answer should move with it, and Q and A must not. The time of a step is found by trial.
  Drift drift() const { return {*recipe_.seed, time_}; }

 private:
  const ResolvedRecipe& recipe_;
  double time_;
};

using MakeStructure = std::unique_ptr<Structure> (*)(const Request&);
FamilyKind structured_kind(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                           MakeStructure make);

/// The list's entry for a Structure that is built from a Request.
template <DefinesEveryFormula SomeStructure>
FamilyKind structured(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters) {
  return structured_kind(name, summary, parameters, [](const Request& request) -> std::unique_ptr<Structure> {
    return std::make_unique<SomeStructure>(request);
  });
}

/// The whole number nearest to a / b, but not below `least`.
inline Index nearest_quotient(Index a, Index b, Index least) { return std::max(least, (a + b / 2) / b); }

}  // namespace qpforge::detail::families
