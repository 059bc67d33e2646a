#include "formats/name_index.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace qpforge::detail::formats {
namespace {

constexpr std::uint64_t position_bits = (std::uint64_t{1} << 40) - 1;
constexpr std::size_t recent_slots = 1 << 12;

std::uint64_t hash_of_name(std::string_view name) { return std::hash<std::string_view>()(name); }

Index position_in(std::uint64_t slot) { return static_cast<Index>(slot & position_bits) - 1; }

}  // namespace

bool NameIndex::add(std::string_view name) {
  if (names_.empty()) start_counting(name);
  if (slots_.empty() && position_by_count(name) == size()) {
    names_.emplace_back(name);
    return true;
  }
  if (2 * names_.size() >= slots_.size()) rebuild_table();
  const std::uint64_t hash = hash_of_name(name);
  std::uint64_t& slot = slots_[slot_of(name, hash)];
  if (slot != 0) return false;
  names_.emplace_back(name);
  recent_[hash % recent_slots] = slot = (hash & ~position_bits) | names_.size();
  return true;
}

void NameIndex::start_counting(std::string_view first) {
  stem_ = first.substr(0, first.find_last_not_of("0123456789") + 1);
  width_ = std::max<std::size_t>(first.size() - stem_.size(), 1);
  first_number_ = std::max<Index>(position_by_count(first), 0);
}

Index NameIndex::position_in_table(std::string_view name) const {
  // A large table misses the processor's cache. But a file mostly repeats a recent name or goes on to the next one, so
  // those are tried first.
  const std::uint64_t hash = hash_of_name(name);
  std::uint64_t& recent = recent_[hash % recent_slots];
  if (recent != 0 && (recent ^ hash) <= position_bits && names_[position_in(recent)] == name)
    return position_in(recent);
  const bool is_next = last_found_ + 1 < size() && names_[last_found_ + 1] == name;
  const Index found = is_next ? last_found_ + 1 : position_in(slots_[slot_of(name, hash)]);
  if (found < 0) return found;
  last_found_ = found;
  recent = (hash & ~position_bits) | (found + 1);
  return found;
}

void NameIndex::rebuild_table() {
  recent_.resize(recent_slots);
  slots_.assign(std::bit_ceil(2 * names_.size() + 16), 0);
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const std::uint64_t hash = hash_of_name(names_[k]);
    slots_[slot_of(names_[k], hash)] = (hash & ~position_bits) | (k + 1);
  }
}

std::size_t NameIndex::slot_of(std::string_view name, std::uint64_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  const auto holds_another = [&](std::uint64_t slot) {
    return slot != 0 && ((slot ^ hash) > position_bits || names_[position_in(slot)] != name);
  };
  std::size_t at = hash & mask;
  while (holds_another(slots_[at])) at = (at + 1) & mask;
  return at;
}

}  // namespace qpforge::detail::formats
