#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::formats {

/// Numbers names in the order in which they are added. Most large files count their names up, as x0, x1 and so on, and
/// such names need no table. Others go into an open-addressing hash table, since std::unordered_map would hold each
/// name twice.
class NameIndex {
 public:
  [[gnu::always_inline]] std::optional<Index> find(std::string_view name) const {
    const Index found = slots_.empty() ? position_by_count(name) : position_in_table(name);
    return found >= 0 && found < size() ? std::optional(found) : std::nullopt;
  }

  /// Returns false if the name was there already.
  bool add(std::string_view name);

  Index size() const { return std::ssize(names_); }
  const std::string& operator[](Index k) const { return names_[k]; }
  std::vector<std::string> release() && { return std::move(names_); }

 private:
  /// The position that a name has, or would have, if the names go on counting up from the first. It is negative for a
  /// name outside that series.
  Index position_by_count(std::string_view name) const {
    if (name.size() < stem_.size() + width_ || name.size() > stem_.size() + 18) return -1;
    std::size_t k = 0;
    for (; k < stem_.size(); ++k) {
      if (name[k] != stem_[k]) return -1;
    }
    if (name.size() > k + width_ && name[k] == '0') return -1;
    Index number = 0;
    for (; k < name.size(); ++k) {
      const auto digit = static_cast<unsigned char>(name[k] - '0');
      if (digit > 9) return -1;
      number = 10 * number + digit;
    }
    return number - first_number_;
  }
  Index position_in_table(std::string_view name) const;
  void start_counting(std::string_view first);
  void rebuild_table();
  std::size_t slot_of(std::string_view name, std::uint64_t hash) const;

  std::vector<std::string> names_;
  std::string stem_;
  std::size_t width_ = 1;  ///< The number of digits in the first name. A later name has more only if it needs them.
  Index first_number_ = 0;
  /// The hash table, which is empty while the names count up. A slot holds the top bits of a name's hash above its
  /// position plus one, or 0 if it is free.
  std::vector<std::uint64_t> slots_;
  mutable std::vector<std::uint64_t> recent_;  ///< Copies of the slots that were last used.
  mutable Index last_found_ = 0;
};

}  // namespace qpforge::detail::formats
