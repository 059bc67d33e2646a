#include "solutions/name_matcher.hpp"

#include <algorithm>
#include <charconv>

#include "formats/qps_syntax.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::solutions {
namespace {

/// Removes blanks and underscores. HiGHS writes an underscore for a blank, whether or not other names have one, and Clp
/// drops the blank.
std::string without_blanks(std::string_view name) {
  std::string kept(name);
  std::erase_if(kept, [](char c) { return c == ' ' || c == '_'; });
  return kept;
}

/// Adds a key with the index k. If the key was there already, it gets the index -1, and the result is false.
template <class Table, class Key>
bool add_key(Table& table, const Key& key, Index k) {
  const auto [entry, is_new] = table.emplace(key, k);
  if (!is_new) entry->second = -1;
  return is_new;
}

template <class Table, class Key>
std::optional<Index> index_in(const Table& table, const Key& key) {
  const auto found = table.find(key);
  return found == table.end() || found->second < 0 ? std::nullopt : std::optional(found->second);
}

}  // namespace

std::optional<Index> number_after(std::string_view prefix, std::string_view name) {
  if (!name.starts_with(prefix)) return std::nullopt;
  name.remove_prefix(prefix.size());
  if (name.empty() || !text::is_digit(name[0]) || (name[0] == '0' && name.size() > 1)) return std::nullopt;
  Index number = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
  return error == std::errc() && end == name.data() + name.size() ? std::optional(number) : std::nullopt;
}

NameMatcher::NameMatcher(std::vector<std::string> names, Index count, std::string_view letters)
    : names_(std::move(names)), count_(count), letters_(letters), is_numbered_(names_.empty()) {
  exact_.reserve(names_.size());
  for (Index k = 0; k < std::ssize(names_); ++k) {
    const std::string_view name = names_[k];
    is_numbered_ |= !add_key(exact_, name, k) || !formats::is_qps_name(name);
    if (name.find(' ') != std::string_view::npos) add_key(without_blanks_, without_blanks(name), k);
  }
}

std::optional<Index> NameMatcher::find(std::string_view name, Index likely) const {
  if (name.empty()) return std::nullopt;
  if (likely >= 0 && likely < std::ssize(names_) && names_[likely] == name) return likely;
  if (is_numbered_ && (names_.empty() ? letters_.find(name[0]) != std::string::npos : name[0] == letters_[0])) {
    if (const std::optional<Index> k = number_after(name.substr(0, 1), name); k && *k < count_) return k;
  }
  if (names_.empty()) return std::nullopt;
  const std::optional<Index> exact = index_in(exact_, name);
  return exact ? exact : find_changed(name);
}

std::optional<Index> NameMatcher::find_changed(std::string_view name) const {
  const std::string_view keyword = formats::keyword_inside(name);
  if (const std::optional<Index> k = keyword.empty() ? std::nullopt : index_in(exact_, keyword)) return k;
  if (without_blanks_.empty()) return std::nullopt;
  for (const char stand_in : formats::stand_ins_for_a_blank) {
    std::string restored(name);
    std::ranges::replace(restored, stand_in, ' ');
    if (const std::optional<Index> k = index_in(exact_, restored)) return k;
  }
  return index_in(without_blanks_, without_blanks(name));
}

std::string NameMatcher::quoted_name(Index k) const {
  return text::quoted_name(names_.empty() || names_[k].empty() ? letters_[0] + std::to_string(k) : names_[k]);
}

}  // namespace qpforge::detail::solutions
