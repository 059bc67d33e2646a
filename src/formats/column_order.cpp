#include "formats/column_order.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <tuple>

namespace qpforge::detail::formats {
namespace {

constexpr Index run_size = 1 << 20;
constexpr Index smallest_refill = 256;
constexpr Index entry_bytes = sizeof(MatrixEntry);

constexpr auto is_after = [](const MatrixEntry& left, const MatrixEntry& right) {
  return std::tie(left.column, left.row) > std::tie(right.column, right.row);
};

}  // namespace

ColumnOrder::ColumnOrder(const store::Source& source, const store::Csr& matrix, std::filesystem::path neighbour)
    : neighbour_(std::move(neighbour)) {
  std::vector<MatrixEntry> entries;
  for_each_entry(source, matrix, [&](const MatrixEntry& entry) {
    if (entry.value == 0) return;
    if (std::ssize(entries) == run_size) spill(entries);
    entries.push_back(entry);
  });
  refill_size_ = std::max(smallest_refill, run_size / (std::ssize(runs_) + 1));
  for (Run& run : runs_) refill(run);
  std::ranges::sort(entries, is_after);
  if (!entries.empty()) runs_.push_back({std::move(entries), {}});
  std::ranges::make_heap(runs_, comes_later);
}

std::optional<MatrixEntry> ColumnOrder::next_in(Index column) {
  if (runs_.empty() || runs_.front().held.back().column != column) return std::nullopt;
  std::ranges::pop_heap(runs_, comes_later);
  Run& run = runs_.back();
  const MatrixEntry entry = run.held.back();
  run.held.pop_back();
  if (run.held.empty() && run.spilled.empty()) {
    runs_.pop_back();
  } else {
    if (run.held.empty()) refill(run);
    std::ranges::push_heap(runs_, comes_later);
  }
  return entry;
}

void ColumnOrder::spill(std::vector<MatrixEntry>& entries) {
  if (!scratch_) {
    std::string name = neighbour_.string() + ".XXXXXX";
    const int descriptor = ::mkstemp(name.data());
    if (descriptor < 0) support::throw_file_error("create", name, errno);
    ::close(descriptor);
    scratch_.emplace(name, O_RDWR);
    ::unlink(name.c_str());
  }
  std::ranges::sort(entries, is_after);
  const Index first = std::ssize(runs_) * run_size;
  scratch_->write(first * entry_bytes, entries.data(), run_size * entry_bytes);
  runs_.push_back({{}, {first, first + run_size}});
  entries.clear();
}

void ColumnOrder::refill(Run& run) const {
  const Index count = std::min(refill_size_, run.spilled.size());
  run.spilled.end -= count;
  run.held.resize(count);
  if (scratch_->read(run.spilled.end * entry_bytes, run.held.data(), count * entry_bytes) != count * entry_bytes) {
    support::throw_file_error("read", scratch_->path(), EIO);
  }
}

bool ColumnOrder::comes_later(const Run& left, const Run& right) {
  return is_after(left.held.back(), right.held.back());
}

}  // namespace qpforge::detail::formats
