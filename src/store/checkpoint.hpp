#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "store/description.hpp"
#include "support/exact_sum.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::store {

/// How far a run has got through the rows of Q and A. A position does not depend on the number of ranks.
struct Position {
  Index segment = 0;    ///< An index into the list of families::Segment.
  Index items = 0;      ///< The number of items of that segment before this position.
  Index q_entries = 0;  ///< The number of entries of Q before this position.
  Index a_entries = 0;  ///< The number of entries of A before this position.

  friend bool operator==(const Position&, const Position&) = default;
};

/// The state from which `generate --resume` continues a run. It is stored as it lies in memory.
struct Checkpoint {
  enum class Phase : Index { counting, writing, verifying };

  Phase phase = Phase::counting;
  Index wide_indices = 0;
  Position counted;  ///< How far counting has got. Once counting is over, it holds the total entries of Q and A.
  Position written;  ///< How far writing has got.
  Index bytes_written = 0;
  Index bytes_total = 0;
  PerDataset<std::uint64_t> checksums;
  support::ExactSum::Digits objective{};
  /// The partial sum of (Ax)_i for the dense row i in which `written` lies.
  support::ExactSum::Digits dense_product{};
  std::array<char, 6144> recipe_bytes{};
  support::ExactSum::Digits objective_constant{};

  std::string_view recipe() const;
  void set_recipe(std::string_view text);
};

/// A partial file ends with a tail of two slots, each of which holds a checkpoint and its hash. The slots are written
/// in turn, so that a torn write leaves the other one whole. Each slot ends with the text "qpforge partial\n".
inline constexpr Index checkpoint_tail_bytes = 16 << 10;

/// Writes both slots at `offset`, which must not be before the end of the file.
void append_checkpoint_tail(const support::RawFile& file, Index offset, const Checkpoint& checkpoint);
/// Overwrites the older slot. The write is durable if the file is open with O_DSYNC. The data that the checkpoint
/// counts as written must be durable already.
void save_checkpoint(const support::RawFile& file, const Checkpoint& checkpoint);
/// Whether a slot of the tail at `offset` is missing on the disk, whatever the page cache holds. That happens if the
/// tail was cut off and a late write then restored only the other slot.
bool lacks_a_slot(const support::RawFile& file, Index offset);
/// Returns the checkpoint of the newer intact slot, if the file has one.
std::optional<Checkpoint> load_checkpoint(const support::RawFile& file);
/// Whether the file ends with the closing text of a slot, even if that slot is damaged.
bool has_partial_mark(const support::RawFile& file);

}  // namespace qpforge::detail::store
