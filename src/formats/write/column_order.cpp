#include "formats/write/column_order.hpp"

#include <unistd.h>

#include <bit>
#include <cerrno>
#include <numeric>
#include <utility>

#include "parallel/exchange.hpp"

namespace qpforge::detail::formats {
namespace {

constexpr Index most_held_entries = 1 << 20;

std::unique_ptr<support::RawFile> create_unnamed_file(const std::filesystem::path& neighbour) {
  std::string name = neighbour.string() + ".XXXXXX";
  const int descriptor = ::mkstemp(name.data());
  if (descriptor < 0) support::throw_file_error("create", name, errno);
  ::unlink(name.c_str());
  return std::make_unique<support::RawFile>(descriptor, name);
}

}  // namespace

ColumnOrder::ColumnOrder(verify::Scan& scan, std::filesystem::path neighbour)
    : ranks_(scan.ranks()),
      neighbour_(std::move(neighbour)),
      cuts_(scan),
      bucket_of_piece_(cuts_.pieces(), -1),
      outgoing_(ranks_.size()) {
  static_assert(2 * longest_piece <= Index{1} << (64 - row_bits));
  if (scan.description().m >> row_bits != 0) throw InputError("A has too many rows to export: the limit is 2^44");
  for (Index piece = ranks_.rank(); piece < pieces(); piece += ranks_.size()) {
    bucket_of_piece_[piece] = static_cast<std::int32_t>(buckets_.size());
    buckets_.emplace_back();
  }
  scan.begin_phase("sorting", 0, 1);
  scan.walk(store::matrix_a, {this});
  outgoing_ = {};
}

inline void ColumnOrder::keep(const MatrixEntry& entry, Index piece) {
  const auto column = static_cast<std::uint64_t>(entry.column - cuts_.first_column_of(piece));
  buckets_[bucket_of_piece_[piece]].held.push_back({column << row_bits | entry.row, entry.value});
  ++held_;
}

void ColumnOrder::take(const store::RowBlock& block) {
  for (std::size_t k = 0; k < block.values.size(); ++k) {
    const MatrixEntry entry{block.rows[k], block.columns[k], block.values[k]};
    if (entry.value == 0) continue;
    const Index piece = cuts_.piece_of(entry.column, entry.row);
    if (bucket_of_piece_[piece] >= 0) {
      keep(entry, piece);
    } else {
      outgoing_[static_cast<std::uint32_t>(piece) % static_cast<std::uint32_t>(ranks_.size())].push_back(entry);
    }
  }
  spill_if_full();
}

void ColumnOrder::exchange() {
  support::Buffer<MatrixEntry> grouped;
  std::vector<int> counts;
  for (std::vector<MatrixEntry>& entries : outgoing_) {
    grouped.insert(grouped.end(), entries.begin(), entries.end());
    counts.push_back(static_cast<int>(entries.size()));
    // Each rank in turn may be the one that gets all, so no list may keep that much room.
    if (entries.capacity() * outgoing_.size() > most_held_entries) entries = std::vector<MatrixEntry>();
    entries.clear();
  }
  parallel::Exchange exchange(ranks_, std::move(counts), sizeof(MatrixEntry) / 8);
  support::Buffer<MatrixEntry> arrivals(exchange.largest_arrival());
  for (int slice = 0; slice < exchange.slices(); ++slice) {
    const std::size_t count = exchange.send(slice, grouped.data(), arrivals.data());
    ranks_.run_together([&] {
      for (const MatrixEntry& entry : std::span(arrivals).first(count))
        keep(entry, cuts_.piece_of(entry.column, entry.row));
      spill_if_full();
    });
  }
}

void ColumnOrder::spill_if_full() {
  if (held_ <= most_held_entries) return;
  if (!scratch_) scratch_ = create_unnamed_file(neighbour_);
  for (Bucket& bucket : buckets_) {
    const Segment segment{scratch_bytes_, std::ssize(bucket.held)};
    if (segment.entries > 0) {
      bucket.held.push_back(std::bit_cast<Entry>(std::exchange(bucket.spilled, segment)));
      const Index bytes = std::ssize(bucket.held) * Index{sizeof(Entry)};
      scratch_->write(scratch_bytes_, bucket.held.data(), bytes);
      scratch_bytes_ += bytes;
    }
    // A bucket keeps its room only while it goes on using it, so that the memory stays bounded.
    if (bucket.held.size() * 3 < bucket.held.capacity()) bucket.held = std::vector<Entry>();
    bucket.held.clear();
  }
  held_ = 0;
}

void ColumnOrder::sort_piece(Index piece) {
  const Bucket& bucket = buckets_[bucket_of_piece_[piece]];
  // The segments are read from the last to the first, and each is placed from its end. So entries that arrived in the
  // order of their rows, as most do, stay in that order.
  unsorted_.assign(bucket.held.begin(), bucket.held.end());
  std::vector<std::size_t> ends{0, unsorted_.size()};
  for (Segment segment = bucket.spilled; segment.entries > 0;) {
    const Index bytes = (segment.entries + 1) * Index{sizeof(Entry)};
    unsorted_.resize(ends.back() + segment.entries + 1);
    if (scratch_->read(segment.offset, &unsorted_[ends.back()], bytes) != bytes)
      support::throw_file_error("read", scratch_->path(), EIO);
    segment = std::bit_cast<Segment>(unsorted_.back());
    unsorted_.pop_back();
    ends.push_back(unsorted_.size());
  }
  starts_.assign(columns_of(piece).size() + 1, 0);
  for (const Entry& entry : unsorted_) ++starts_[entry.place >> row_bits];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.resize(unsorted_.size());
  for (std::size_t s = 1; s < ends.size(); ++s) {
    for (std::size_t k = ends[s]; k-- > ends[s - 1];) sorted_[--starts_[unsorted_[k].place >> row_bits]] = unsorted_[k];
  }
  const auto is_before = [](const Entry& left, const Entry& right) { return left.place < right.place; };
  for (auto at = sorted_.begin(); (at = std::is_sorted_until(at, sorted_.end(), is_before)) != sorted_.end();) {
    const std::size_t column = at->place >> row_bits;
    at = sorted_.begin() + starts_[column + 1];
    std::sort(sorted_.begin() + starts_[column], at, is_before);
  }
}

}  // namespace qpforge::detail::formats
