#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::formats {

/// Numbers names in the order in which they are added. A flat table: std::unordered_map would hold each name twice.
class NameIndex {
 public:
  std::optional<Index> find(std::string_view name) const {
    const Index found = slots_[slot_of(name)];
    return found < 0 ? std::nullopt : std::optional(found);
  }

  /// False if it was there already.
  bool add(std::string_view name) {
    Index& slot = slots_[slot_of(name)];
    if (slot >= 0) return false;
    slot = size();
    names_.emplace_back(name);
    if (2 * names_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), -1);
      for (Index k = 0; k < size(); ++k) slots_[slot_of(names_[k])] = k;
    }
    return true;
  }

  Index size() const { return std::ssize(names_); }
  const std::string& operator[](Index k) const { return names_[k]; }
  std::vector<std::string> release() && { return std::move(names_); }

 private:
  std::size_t slot_of(std::string_view name) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = std::hash<std::string_view>()(name) & mask;
    while (slots_[slot] >= 0 && names_[slots_[slot]] != name) slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<std::string> names_;
  std::vector<Index> slots_ = std::vector<Index>(16, -1);
};

}  // namespace qpforge::detail::formats
