#pragma once

#include <array>

#include "families/drift.hpp"
#include "families/family.hpp"
#include "families/structured/formulas.hpp"
#include "random/stream.hpp"
#include "support/divisor.hpp"

// How a structured family declares its options, and gets their values.
namespace qpforge::detail::families {

/// A recipe with a value for each of its family's options, as a structured family reads it.
class Request {
 public:
  Request(const Recipe& recipe, double time) : recipe_(recipe), time_(time) {}

  /// The target. 0 where a parameter gives the size.
  Index n() const { return recipe_.n.value_or(0); }
  bool is_linear() const { return recipe_.linear.has_value(); }
  double real(const std::string& name) const { return recipe_.family_options.at(name); }
  Index count(const std::string& name) const { return static_cast<Index>(real(name)); }
  /// Each part gives other numbers.
  random::Stream stream(std::uint64_t part) const { return {*recipe_.seed, random::Purpose::structure, part}; }
  /// The answer should move with it, and Q and A must not. The time of a step is found by trial.
  Drift drift() const { return {*recipe_.seed, time_}; }

 private:
  const Recipe& recipe_;
  double time_;
};

struct Parameter {
  std::string_view name;
  std::string_view value;  ///< "N"
  std::string_view help;
  recipe::Option::Limits limits;
  /// Its default at each difficulty. Empty for one that gives the size, in place of -n.
  std::vector<double> by_difficulty;
  /// Its defaults under --linear, where they differ.
  std::vector<double> by_difficulty_if_linear{};
  /// The parameter shapes Q, so --linear refuses it.
  bool is_quadratic = false;
  /// For a length that --refine sets: its value for n variables.
  double (*refined)(double n, const Request& request) = nullptr;

  const std::vector<double>& defaults(const Recipe& recipe) const {
    return recipe.linear && !by_difficulty_if_linear.empty() ? by_difficulty_if_linear : by_difficulty;
  }
};

inline Parameter quadratic(Parameter parameter) {
  parameter.is_quadratic = true;
  return parameter;
}
inline Parameter refinable(Parameter length, decltype(Parameter::refined) refined) {
  length.refined = refined;
  return length;
}

using MakeStructure = std::unique_ptr<Structure> (*)(const Request&);

template <DefinesEveryFormula SomeStructure>
std::unique_ptr<Structure> make_structure(const Request& request) {
  return std::make_unique<SomeStructure>(request);
}

FamilyKind structured_kind(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                           MakeStructure make, MakeStructure make_linear);

/// The list's entry for a Structure that is built from a Request. With `make_linear` the family takes --linear.
template <DefinesEveryFormula SomeStructure>
FamilyKind structured(std::string_view name, std::string_view summary, const std::vector<Parameter>& parameters,
                      MakeStructure make_linear = nullptr) {
  return structured_kind(name, summary, parameters, make_structure<SomeStructure>, make_linear);
}

/// The whole number nearest to a / b, but not below `least`.
inline Index nearest_quotient(Index a, Index b, Index least) { return std::max(least, (a + b / 2) / b); }

}  // namespace qpforge::detail::families
