#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "store/description.hpp"
#include "support/exact_sum.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::store {

/// How far a run has got through the rows of Q and A. It does not depend on the number of ranks.
struct Position {
  Index segment = 0;
  Index items = 0;      ///< Of that segment, before this place.
  Index q_entries = 0;  ///< Before this place.
  Index a_entries = 0;

  friend bool operator==(const Position&, const Position&) = default;
};

/// All that a run needs to go on where another stopped. It is stored as it lies in memory.
struct Checkpoint {
  enum class Phase : Index { counting, writing, verifying };

  Phase phase = Phase::counting;
  Index wide_indices = 0;
  Position counted;  ///< After counting, the totals.
  Position written;
  Index bytes_written = 0;
  Index bytes_total = 0;
  PerDataset<std::uint64_t> checksums;
  support::ExactSum::Digits objective{};
  support::ExactSum::Digits dense_product{};  ///< Of the dense row that `written` lies in.
  std::array<char, 6144> recipe_bytes{};
  support::ExactSum::Digits objective_constant{};

  std::string_view recipe() const;
  void set_recipe(std::string_view text);
};

/// The last bytes of a partial file, its tail, hold the checkpoint in two hashed slots. They are written in turn, so
/// that a torn write leaves the other one whole. Each ends with the text "qpforge partial\n".
inline constexpr Index checkpoint_tail_bytes = 16 << 10;

/// Writes both slots at `offset`, which must not be before the end of the file.
void append_checkpoint_tail(const support::RawFile& file, Index offset, const Checkpoint& checkpoint);
/// Replaces the older slot: durably, if the file is open with O_DSYNC. The data that the checkpoint counts as written
/// must be durable already.
void save_checkpoint(const support::RawFile& file, const Checkpoint& checkpoint);
/// Whether the tail at `offset` was cut off, but for a slot that was written afterwards. It asks the disk.
bool lacks_a_slot(const support::RawFile& file, Index offset);
/// The newer whole slot, if the file has one.
std::optional<Checkpoint> load_checkpoint(const support::RawFile& file);
/// Whether the file ends as a slot does, whole or not.
bool has_partial_mark(const support::RawFile& file);

}  // namespace qpforge::detail::store
