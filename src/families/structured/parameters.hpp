#pragma once

#include <array>

#include "families/drift.hpp"
#include "families/family.hpp"
#include "families/structured/formulas.hpp"
#include "random/stream.hpp"
#include "support/divisor.hpp"

// How a structured family declares its options, and gets their values.
namespace qpforge::detail::families {

/// What a structured family is built from: a recipe with a value for each of the family's options, and the time of its
/// step in a sequence.
class Request {
 public:
  Request(const Recipe& recipe, double time) : recipe_(recipe), time_(time) {}

  /// The number of variables to aim for. It is 0 if one of the family's options gives the size instead.
  Index n() const { return recipe_.n.value_or(0); }
  bool is_linear() const { return recipe_.linear.has_value(); }
  double real(const std::string& name) const { return recipe_.family_options.at(name); }
  Index count(const std::string& name) const { return static_cast<Index>(real(name)); }
  /// A stream of random numbers from the recipe's seed. Streams with different `part` are independent.
  random::Stream stream(std::uint64_t part) const { return {*recipe_.seed, random::Purpose::structure, part}; }
  /// The family's answer should depend on this drift, and its Q and A must not. measure_step_length() finds by trial
  /// how much time a step takes.
  Drift drift() const { return {*recipe_.seed, time_}; }

 private:
  const Recipe& recipe_;
  double time_;
};

/// One of a structured family's own options.
struct Parameter {
  std::string_view name;
  std::string_view value;  ///< The placeholder for the value in the help, such as "N".
  std::string_view help;
  recipe::Option::Limits limits;
  /// The default at each difficulty. Empty for an option that gives the size in place of -n.
  std::vector<double> by_difficulty;
  /// The defaults under --linear. Empty if they are the same.
  std::vector<double> by_difficulty_if_linear{};
  /// Whether the option shapes Q, so that --linear refuses it.
  bool is_quadratic = false;
  /// The value that --refine gives the option for n variables. Null unless the option is a length that --refine sets.
  double (*refined)(double n, const Request& request) = nullptr;

  const std::vector<double>& defaults(const Recipe& recipe) const {
    return recipe.linear && !by_difficulty_if_linear.empty() ? by_difficulty_if_linear : by_difficulty;
  }
};

/// Marks an option as one that shapes Q.
inline Parameter quadratic(Parameter parameter) {
  parameter.is_quadratic = true;
  return parameter;
}
/// Marks an option as a length that --refine sets to refined(n, request).
inline Parameter refinable(Parameter length, decltype(Parameter::refined) refined) {
  length.refined = refined;
  return length;
}

using MakeStructure = std::unique_ptr<Structure> (*)(const Request&);

template <DefinesEveryFormula SomeStructure>
std::unique_ptr<Structure> make_structure(const Request& request) {
  return std::make_unique<SomeStructure>(request);
}

/// Makes a Family of a structure, and applies the recipe's --refine, --shuffle, --weakly-active, --step and --status to
/// it. Throws InputError.
std::unique_ptr<Family> make_structured_family(MakeStructure make, const std::vector<Parameter>& parameters,
                                               const ResolvedRecipe& resolved);

/// The part of structured() that needs no template.
FamilyKind make_family_kind(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                            MakeStructure make, MakeStructure make_linear);

/// Makes the entry in the list of families for a Structure that is built from a Request. If `make_linear` is given, the
/// family takes --linear.
template <DefinesEveryFormula SomeStructure>
FamilyKind structured(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                      MakeStructure make_linear = nullptr) {
  return make_family_kind(name, summary, parameters, make_structure<SomeStructure>, make_linear);
}

/// The whole number nearest to a / b, but not below `least`.
inline Index nearest_quotient(Index a, Index b, Index least) { return std::max(least, (a + b / 2) / b); }

}  // namespace qpforge::detail::families
