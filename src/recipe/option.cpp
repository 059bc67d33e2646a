#include "recipe/option.hpp"

#include <xxhash.h>

#include "qpforge/errors.hpp"
#include "recipe/option_values.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::recipe {
namespace {

using option_values::Kind;

template <class T>
[[noreturn]] void refuse_value(const Option& option, std::string_view text) {
  std::string hint;
  if constexpr (std::is_enum_v<T>) hint = support::suggest_name(text, {Kind<T>::names.begin(), Kind<T>::names.end()});
  if (option.name == "eig-min" && text::parse_real(text) == 0.0) hint = "; for a singular Q, give --zero-eigenvalues";
  throw InputError(
      fmt::format("{} is '{:.60}', but must be {}{}", option.spelling(), text, Kind<T>::allowed(option.limits), hint));
}

template <class T>
const std::optional<T>& value_in(const Recipe& recipe, const Option&, std::optional<T> Recipe::*member) {
  return recipe.*member;
}
std::optional<double> value_in(const Recipe& recipe, const Option& option, Option::InFamilyOptions) {
  const auto found = recipe.family_options.find(std::string(option.name));
  return found == recipe.family_options.end() ? std::nullopt : std::optional(found->second);
}

template <class T>
void assign(Recipe& recipe, const Option&, std::optional<T> Recipe::*member, const std::optional<T>& value) {
  recipe.*member = value;
}
void assign(Recipe& recipe, const Option& option, Option::InFamilyOptions, const std::optional<double>& value) {
  recipe.family_options.erase(std::string(option.name));
  if (value) recipe.family_options.emplace(option.name, *value);
}

template <class T>
std::optional<T> parse_value(const Option& option, std::string_view text) {
  if constexpr (std::is_same_v<T, UserVector>) {
    throw InputError(option.spelling() + " takes a file or a list");
  } else {
    std::optional<T> value = Kind<T>::parse(text, option.limits);
    if (!value || !Kind<T>::allows(*value, option.limits)) refuse_value<T>(option, text);
    return value;
  }
}

template <class T>
void check_value(const Option& option, const T& value) {
  if (!Kind<T>::allows(value, option.limits)) refuse_value<T>(option, Kind<T>::text(value));
}

void check_value(const Option& option, const UserVector& entries) {
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (option_values::within(entries[k], option.limits)) continue;
    throw InputError(fmt::format("entry {} of {} is {}, but must be {}", k + 1, option.spelling(), entries[k],
                                 Kind<double>::allowed(option.limits)));
  }
}

template <class T>
std::string value_text(const T& value) {
  return Kind<T>::text(value);
}

std::string value_text(const UserVector& entries) {
  return fmt::format("<{} numbers, hash {:016x}>", entries.size(),
                     XXH64(entries.data(), entries.size() * sizeof(double), 0));
}

}  // namespace

bool Option::is_set(const Recipe& recipe) const {
  return std::visit([&](auto member) { return value_in(recipe, *this, member).has_value(); }, field);
}

void Option::clear(Recipe& recipe) const { copy({}, recipe); }

void Option::copy(const Recipe& from, Recipe& to) const {
  std::visit([&](auto member) { assign(to, *this, member, value_in(from, *this, member)); }, field);
}

void Option::parse(std::string_view text, Recipe& recipe) const {
  std::visit(
      [&](auto member) {
        using Value = typename std::decay_t<decltype(value_in(recipe, *this, member))>::value_type;
        assign(recipe, *this, member, parse_value<Value>(*this, text));
      },
      field);
}

void Option::check(const Recipe& recipe) const {
  if (is_set(recipe)) std::visit([&](auto member) { check_value(*this, *value_in(recipe, *this, member)); }, field);
}

std::string Option::text(const Recipe& recipe) const {
  return std::visit([&](auto member) { return value_text(value_in(recipe, *this, member).value()); }, field);
}

std::string Option::spelling() const { return fmt::format("{}{}", name == "n" || name == "m" ? "-" : "--", name); }

std::optional<UserVector> Recipe::*Option::vector() const {
  const auto* member = std::get_if<std::optional<UserVector> Recipe::*>(&field);
  return member == nullptr ? nullptr : *member;
}

}  // namespace qpforge::detail::recipe
