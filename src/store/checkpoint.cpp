#include "store/checkpoint.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "qpforge/errors.hpp"

namespace qpforge::detail::store {
namespace {

constexpr Index slot_bytes = checkpoint_tail_bytes / 2;
constexpr std::string_view partial_marker = "qpforge partial\n";
// This version seeds a slot's hash. Raise it when Checkpoint changes, so that an older program's slots are not misread.
constexpr std::uint64_t slot_version = 2;

struct Slot {
  std::uint64_t hash = 0;
  Index sequence = 0;
  Checkpoint checkpoint;
  std::array<char, slot_bytes - 16 - sizeof(Checkpoint) - partial_marker.size()> padding{};
  std::array<char, partial_marker.size()> marker{};

  std::uint64_t compute_hash(std::uint64_t version = slot_version) const {
    return XXH64(reinterpret_cast<const char*>(this) + sizeof hash, sizeof(Slot) - sizeof hash, version);
  }
};
static_assert(sizeof(Slot) == slot_bytes && std::has_unique_object_representations_v<Slot>);

Slot make_slot(const Checkpoint& checkpoint, Index sequence) {
  Slot slot{.sequence = sequence, .checkpoint = checkpoint};
  std::ranges::copy(partial_marker, slot.marker.begin());
  slot.hash = slot.compute_hash();
  return slot;
}

// Converts a version 1 slot. That has no checksum for /b_lower, so the later fields lie 8 bytes earlier. Its padding of
// zeros becomes the objective's constant.
Slot upgrade_slot(Slot slot) {
  auto* gap = reinterpret_cast<char*>(&slot.checkpoint.checksums[Dataset::b_lower]);
  const auto* end = reinterpret_cast<const char*>(&slot.checkpoint.objective_constant);
  std::memmove(gap + sizeof(std::uint64_t), gap, end - gap - sizeof(std::uint64_t));
  slot.checkpoint.checksums[Dataset::b_lower] = 0;
  return make_slot(slot.checkpoint, slot.sequence);
}

std::optional<Slot> read_newer_slot(const support::RawFile& file, Index tail) {
  std::array<Slot, 2> slots;
  if (tail < 0 || file.read(tail, slots.data(), sizeof slots) != sizeof slots) return std::nullopt;
  std::optional<Slot> newer;
  for (Slot& slot : slots) {
    if (slot.hash == slot.compute_hash(1)) slot = upgrade_slot(slot);
    if (slot.hash == slot.compute_hash() && (!newer || slot.sequence > newer->sequence)) newer = slot;
  }
  return newer;
}

}  // namespace

std::string_view Checkpoint::recipe() const {
  return {recipe_bytes.data(), strnlen(recipe_bytes.data(), recipe_bytes.size())};
}

void Checkpoint::set_recipe(std::string_view text) {
  if (text.size() > recipe_bytes.size()) throw InputError("the recipe's text is too long to be stored");
  recipe_bytes = {};
  std::ranges::copy(text, recipe_bytes.begin());
}

void append_checkpoint_tail(const support::RawFile& file, Index offset, const Checkpoint& checkpoint) {
  const std::array slots{make_slot(checkpoint, 0), make_slot(checkpoint, 1)};
  file.write(offset, slots.data(), sizeof slots);
}

void save_checkpoint(const support::RawFile& file, const Checkpoint& checkpoint) {
  const Index tail = file.size() - checkpoint_tail_bytes;
  const std::optional<Slot> last = read_newer_slot(file, tail);
  if (!last) throw ResourceError(file.path().string() + " was changed by another program");
  const Slot slot = make_slot(checkpoint, last->sequence + 1);
  file.write(tail + slot.sequence % 2 * slot_bytes, &slot, sizeof slot);
}

bool lacks_a_slot(const support::RawFile& file, Index offset) {
  file.uncache({0, std::max(file.size(), offset + checkpoint_tail_bytes)});
  std::array<Slot, 2> slots;
  file.read(offset, slots.data(), sizeof slots);
  return std::ranges::any_of(slots, [](const Slot& slot) { return slot.marker[0] != partial_marker[0]; });
}

std::optional<Checkpoint> load_checkpoint(const support::RawFile& file) {
  const std::optional<Slot> slot = read_newer_slot(file, file.size() - checkpoint_tail_bytes);
  return slot ? std::optional(slot->checkpoint) : std::nullopt;
}

bool has_partial_mark(const support::RawFile& file) {
  std::string end(partial_marker.size(), '\0');
  if (file.size() >= std::ssize(end)) file.read(file.size() - std::ssize(end), end.data(), std::ssize(end));
  return end == partial_marker;
}

}  // namespace qpforge::detail::store
