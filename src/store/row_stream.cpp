#include "store/row_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/simd.hpp"

namespace qpforge::detail::store {
namespace {

constexpr Index widest_label = 32;
// A block's rows and columns start `lead` entries into their buffers, on a cache line. The slot before them keeps the
// previous entry, so that the order can be checked where a row is cut between blocks.
constexpr Index lead = 8;

CsrPosition start_of_row(const Source& source, const Csr& matrix, Index row) {
  CsrPosition position{.row = row};
  source.read(matrix.indptr, row, std::span(&position.entry, 1));
  return position;
}

// Entries get their row index `width` at a time, even past the row's end: a loop of fixed length is not mispredicted.
template <Index width>
void label_entries(const RowBlock& block, Index* labels) {
  support::run_vectorised([block, labels] {
    Index begin = 0;
    Index row = block.first.row;
    const auto label_until = [&](Index end) {
      std::fill_n(labels + begin, width, row);
      for (begin += width; begin < end; begin += width) std::fill_n(labels + begin, width, row);
      begin = end;
      ++row;
    };
    for (const Index end : block.row_ends) label_until(end - block.first.entry);
    label_until(std::ssize(block.rows));
  });
}

bool ascend_within(std::span<const Index> offsets, Index lowest, Index highest) {
  Index descents = 0;
  support::run_vectorised([offsets, &descents] {
    Index count = 0;
    for (std::size_t k = 1; k < offsets.size(); ++k) count += offsets[k] < offsets[k - 1] ? 1 : 0;
    descents = count;
  });
  return descents == 0 && offsets.front() >= lowest && offsets.back() <= highest;
}

}  // namespace

void check_outer_offsets(const Source& source, const Csr& matrix) {
  const Index first = start_of_row(source, matrix, 0).entry;
  const Index last = start_of_row(source, matrix, row_count(source, matrix)).entry;
  if (first == 0 && last == entry_count(source, matrix)) return;
  throw MalformedMatrix(fmt::format("{}: {} runs from {} to {}, but {} has {} entries", source.name(),
                                    path_of(matrix.indptr), first, last, path_of(matrix.data),
                                    entry_count(source, matrix)));
}

RowStream::RowStream(const Source& source, const Csr& matrix)
    : RowStream(source, matrix, Range{0, row_count(source, matrix)}) {}

RowStream::RowStream(const Source& source, const Csr& matrix, Range rows)
    : RowStream(source, matrix, start_of_row(source, matrix, rows.begin), start_of_row(source, matrix, rows.end)) {}

RowStream::RowStream(const Source& source, const Csr& matrix, CsrPosition from, CsrPosition to)
    : source_(source), matrix_(matrix), at_(from), end_(to), buffered_rows_{from.row, from.row} {
  if (from.row == 0 || to.row == row_count(source, matrix)) check_outer_offsets(source, matrix);
  if (from.entry < 0 || from.entry > to.entry || to.entry > entry_count(source, matrix) || from.row > to.row) {
    refuse(fmt::format("{} does not ascend between rows {} and {}", path_of(matrix.indptr), from.row, to.row));
  }
  const Index capacity = std::min(block_size, to.entry - from.entry);
  row_ends_.resize(std::min(block_size, to.row - from.row));
  rows_.resize(lead + capacity + widest_label);
  columns_.resize(lead + capacity);
  values_.resize(capacity);
  rows_[lead - 1] = -1;
  columns_[lead - 1] = -1;
  if (from.entry > 0 && start_of_row(source, matrix, from.row).entry < from.entry) {
    rows_[lead - 1] = from.row;
    source.read(matrix.indices, from.entry - 1, std::span(&columns_[lead - 1], 1));
  }
}

std::span<const Index> RowStream::next_row_ends(Index entry_limit) {
  if (at_.row == buffered_rows_.end && at_.row < end_.row) {
    buffered_rows_ = {at_.row, std::min(at_.row + block_size, end_.row)};
    const std::span ends(row_ends_.data(), buffered_rows_.size());
    source_.read(matrix_.indptr, at_.row + 1, ends);
    if (!ascend_within(ends, at_.entry, end_.entry)) {
      Index k = 0;
      for (Index previous = at_.entry; ends[k] >= previous && ends[k] <= end_.entry;) previous = ends[k++];
      refuse_offset(at_.row + k + 1, ends[k]);
    }
  }
  const Index* begin = row_ends_.data() + (at_.row - buffered_rows_.begin);
  return {begin, std::upper_bound(begin, begin + (buffered_rows_.end - at_.row), entry_limit)};
}

const RowBlock* RowStream::next() {
  if (at_.row == end_.row && at_.entry == end_.entry) return nullptr;
  rows_[lead - 1] = rows_[lead - 1 + block_.values.size()];
  columns_[lead - 1] = columns_[lead - 1 + block_.values.size()];

  Index limit = std::min(at_.entry + block_size, end_.entry);
  const std::span<const Index> ends = next_row_ends(limit);
  const Index next_row = at_.row + std::ssize(ends);
  // If the end of the next row has not been read yet, the block stops before that row.
  if (next_row == buffered_rows_.end && next_row < end_.row) limit = ends.back();
  const auto size = static_cast<std::size_t>(limit - at_.entry);
  source_.read(matrix_.indices, at_.entry, std::span(columns_.data() + lead, size));
  source_.read(matrix_.data, at_.entry, std::span(values_.data(), size));
  block_ = {at_, ends, {rows_.data() + lead, size}, {columns_.data() + lead, size}, {values_.data(), size}};
  label_rows();
  check_entries();
  at_ = {next_row, limit};
  return &block_;
}

void RowStream::label_rows() {
  const std::size_t mean_length = block_.values.size() / (block_.row_ends.size() + 1);
  Index* const labels = rows_.data() + lead;
  if (mean_length < 3) {
    label_entries<4>(block_, labels);
  } else if (mean_length < 10) {
    label_entries<12>(block_, labels);
  } else {
    label_entries<widest_label>(block_, labels);
  }
}

void RowStream::check_entries() {
  const auto n = static_cast<std::uint64_t>(source_.description().n);
  const auto faults_at = [n, rows = &rows_[lead - 1], columns = &columns_[lead - 1],
                          values = values_.data()](std::size_t k) {
    const Index outside = static_cast<std::uint64_t>(columns[k + 1]) >= n ? 1 : 0;
    const Index same_row = rows[k + 1] == rows[k] ? 2 : 0;
    const Index no_higher = columns[k + 1] <= columns[k] ? 2 : 0;
    const Index not_finite = std::abs(values[k]) <= std::numeric_limits<double>::max() ? 0 : 4;
    return outside | (same_row & no_higher) | not_finite;
  };
  Index any = 0;
  support::run_vectorised([faults_at, size = block_.values.size(), &any] {
    Index found = 0;
    for (std::size_t k = 0; k < size; ++k) found |= faults_at(k);
    any = found;
  });
  if (any == 0) return;
  std::size_t k = 0;
  while (faults_at(k) == 0) ++k;
  const std::string row = fmt::format("row {} of {}", block_.rows[k], matrix_.name);
  const Index column = block_.columns[k];
  if ((faults_at(k) & 1) != 0) refuse(fmt::format("{} has the column index {}, outside 0 to {}", row, column, n - 1));
  if ((faults_at(k) & 4) != 0) refuse(fmt::format("{} holds {} in column {}", row, block_.values[k], column));
  // The real fault may be an offset that runs several rows together.
  if (const Index next = block_.rows[k] + 1; next < row_count(source_, matrix_)) {
    const Index offset = start_of_row(source_, matrix_, next).entry;
    if (offset > start_of_row(source_, matrix_, next + 1).entry) refuse_offset(next, offset);
  }
  refuse(fmt::format("the column indices in {} do not ascend: {} follows {} (SciPy's sum_duplicates() sorts them)", row,
                     column, columns_[lead - 1 + k]));
}

void RowStream::refuse_offset(Index row, Index offset) const {
  refuse(fmt::format("{} does not ascend near entry {}, which is {}", path_of(matrix_.indptr), row, offset));
}

void RowStream::refuse(const std::string& fault) const { throw MalformedMatrix(source_.name() + ": " + fault); }

}  // namespace qpforge::detail::store
