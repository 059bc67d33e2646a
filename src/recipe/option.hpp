#pragma once

#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

using UserVector = std::vector<double>;

/// A set of the ways to make an instance.
enum class Scope : unsigned {
  random = 1,
  structured = 2,
  drawn_twin = 4,  ///< A user's problem, with an optimum from the seed.
  near_twin = 8,   ///< A user's problem, with an optimum next to a solver's answer.
  generated = random | structured,
  twin = drawn_twin | near_twin,
  all = generated | twin
};
constexpr Scope operator|(Scope one, Scope other) {
  return static_cast<Scope>(static_cast<unsigned>(one) | static_cast<unsigned>(other));
}

/// One option of a recipe. Its parsing, help, limits, conflicts and stored text all come from here.
struct Option {
  /// The option is kept in Recipe::family_options, under its name.
  struct OfAFamily {
    bool operator==(const OfAFamily&) const = default;
  };
  template <class... T>
  using FieldOf = std::variant<OfAFamily, std::optional<T> Recipe::*...>;
  using Field = FieldOf<Index, std::uint64_t, double, bool, std::string, UserVector, Amount, Angle, Method, Spectrum,
                        Pairing, Values, BoundKind, Status, Input<Instance>, Input<Solution>>;

  struct Limits {
    double least = 0;
    double most = 0;
    bool whole = false;  ///< For a count that is kept as a double.
  };

  struct Conflict {
    Field other;
    std::string_view reason;
    bool (*when)(const Recipe&) = nullptr;  ///< Null if the two options conflict whatever their values.
  };

  /// Where the option applies, and how it goes with the others.
  struct Rules {
    Scope scope = Scope::random;
    std::string_view off{};         ///< The value, as text() gives it, that is the same as leaving the option out.
    std::optional<Field> needs{};   ///< The option that this one refines.
    std::vector<Field> replaces{};  ///< Other ways to choose the same thing.
    std::vector<Field> changes{};   ///< A user's vectors that this option would change, or leave out of the file.
    std::vector<Conflict> conflicts{};
  };

  std::string_view name;
  Field field;
  std::string_view value;  ///< "FILE", or empty for a switch.
  std::string_view help;
  Limits limits;  ///< Of a number, a count, or each entry of a vector.
  Rules rules{};
  /// It still works, and is the one that files store, so that a recipe keeps its bytes.
  std::string_view older_name{};

  bool applies_to_any(Scope scope) const {
    return (static_cast<unsigned>(rules.scope) & static_cast<unsigned>(scope)) != 0;
  }
  bool is_set(const Recipe& recipe) const;
  void clear(Recipe& recipe) const;
  void copy(const Recipe& from, Recipe& to) const;
  /// Not for vectors, which come from files. Throws InputError.
  void parse(std::string_view text, Recipe& recipe) const;
  /// Throws InputError if the value is outside the limits.
  void check(const Recipe& recipe) const;
  /// What parse() takes. A vector, or an input that has been read, gives its size and hash.
  std::string text(const Recipe& recipe) const;
  /// "-n" or "--seed".
  std::string spelling() const;
  bool is_input() const { return value == "FILE" && vector() == nullptr; }
  /// Null unless the option is a vector.
  std::optional<UserVector> Recipe::*vector() const;
};

struct OptionSection {
  std::string_view title;
  std::optional<Method> method;  ///< Its options are an error with the other method.
  std::vector<Option> options;
};

const std::vector<OptionSection>& option_sections();
/// Those that are fields of Recipe.
const std::vector<Option>& all_options();
/// Throws InputError, with a suggestion, for an unknown name.
const Option& option_named(std::string_view name, const std::vector<Option>& among = all_options());

}  // namespace qpforge::detail::recipe
