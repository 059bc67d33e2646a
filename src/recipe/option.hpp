#pragma once

#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge::detail::recipe {

using UserVector = std::vector<double>;

/// The kinds of instance to which an option applies, as a set of bits.
enum class Scope : unsigned {
  random = 1,      ///< The family `random`.
  structured = 2,  ///< Any structured family.
  drawn_twin = 4,  ///< A user's problem, with an optimum drawn from the seed.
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
  /// Stands for the field of a structured family's own option, whose value is in Recipe::family_options.
  struct InFamilyOptions {
    bool operator==(const InFamilyOptions&) const = default;
  };
  template <class... T>
  using FieldOf = std::variant<InFamilyOptions, std::optional<T> Recipe::*...>;
  /// The member of Recipe that holds the option's value.
  using Field = FieldOf<Index, std::uint64_t, double, bool, std::string, UserVector, Amount, Angle, Method, Spectrum,
                        Pairing, Values, BoundKind, Status, Input<Instance>, Input<Solution>>;

  struct Limits {
    double least = 0;
    double most = 0;
    bool whole = false;  ///< Whether only whole numbers are allowed, for a count that is kept as a double.
  };

  /// Another option that cannot be given together with this one.
  struct Conflict {
    Field other;
    std::string_view reason;
    bool (*when)(const Recipe&) = nullptr;  ///< The condition for the conflict. Null means always.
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
  std::string_view value;  ///< What the help calls the value, such as "FILE". A switch has none.
  std::string_view help;   ///< A phrase that can be read alone, and ends in "(default: ...)" if there is a default.
  Limits limits;           ///< The allowed range of a number, of a count, or of each entry of a vector.
  Rules rules{};
  /// The name from before the option was renamed. It still works, and files store it, so that a recipe keeps its bytes.
  std::string_view older_name{};
  bool is_common = false;  ///< Whether --help shows the option, and not only --help-all.

  bool applies_to_any(Scope scope) const {
    return (static_cast<unsigned>(rules.scope) & static_cast<unsigned>(scope)) != 0;
  }
  bool is_set(const Recipe& recipe) const;
  void clear(Recipe& recipe) const;
  void copy(const Recipe& from, Recipe& to) const;
  /// Sets the option from its text. Throws InputError for a bad value, and for a vector, which read_recipe() reads.
  void parse(std::string_view text, Recipe& recipe) const;
  /// Throws InputError if the value is outside the limits.
  void check(const Recipe& recipe) const;
  /// Returns the value as parse() takes it. A vector, or an input that has been read, gives its size and hash.
  std::string text(const Recipe& recipe) const;
  /// Returns the name as it is typed, such as "-n" or "--seed".
  std::string spelling() const;
  /// Whether the option names the file of a problem or of an answer.
  bool is_input() const { return value == "FILE" && vector() == nullptr; }
  /// Returns the member of Recipe that holds a vector option, or null for any other option.
  std::optional<UserVector> Recipe::*vector() const;
};

/// The options under one heading of --help-all.
struct OptionSection {
  std::string_view title;
  std::optional<Method> method;  ///< If set, these options are refused under the other method.
  std::vector<Option> options;
};

const std::vector<OptionSection>& option_sections();
/// Returns the options that are fields of Recipe. families::recipe_options() adds the families' own.
const std::vector<Option>& all_options();
/// Finds an option by its name or its older name. Throws InputError, with a suggestion, for an unknown one.
const Option& option_named(std::string_view name, const std::vector<Option>& among = all_options());

}  // namespace qpforge::detail::recipe
