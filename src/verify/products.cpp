#include "verify/products.hpp"

#include "support/simd.hpp"

namespace qpforge::detail::verify {

SpreadVector<double> spread(Scan& scan, Index length, const VectorReader& vector) {
  SpreadVector<double> result(length, scan.ranks());
  scan.for_each_part(length,
                     [&](Range part, Index slot) { vector(part.begin, std::span(&result[slot], part.size())); });
  return result;
}

std::span<const ColumnTerm> TransposedTerms::of(const store::RowBlock& block) {
  if (block.values.empty()) return {};
  const Range rows{block.first.row, block.rows.back() + 1};
  if (rows != weighted_rows_) {
    weighted_rows_ = rows;
    weights_.resize(rows.size());
    read_weights_(rows.begin, weights_);
  }
  terms_.resize(store::RowStream::block_size);
  std::size_t count = 0;
  support::vectorised([block, weights = std::span(weights_), terms = terms_.data(), &count] {
    ColumnTerm* out = terms;
    Index begin = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
      const Index end =
          row < block.row_ends.size() ? block.row_ends[row] - block.first.entry : std::ssize(block.values);
      if (const double weight = weights[row]; weight != 0) {
        for (Index k = begin; k < end; ++k) *out++ = {block.columns[k], weight * block.values[k]};
      }
      begin = end;
    }
    count = out - terms;
  });
  return {terms_.data(), count};
}

void Product::look_up(std::span<const Index> columns, double* entries) {
  visit_entries(
      x_, columns.size(), [columns](std::size_t k) { return columns[k]; },
      [entries](std::size_t k, double entry) { entries[k] = entry; });
  scan_.count_work(std::ssize(columns));
}

void Product::add_rows(std::span<const Index> rows, const double* values, const double* entries) {
  pieces_.resize(store::RowStream::block_size);
  std::size_t count = 0;
  for (std::size_t k = 0; k < rows.size();) {
    const Index row = rows[k];
    Sum sum{};
    for (; k < rows.size() && rows[k] == row; ++k) sum.add(values[k] * entries[k]);
    pieces_[count++] = {row, sum};
  }
  scatter_.add({pieces_.data(), count});
}

void Product::take(const store::RowBlock& block) {
  entries_.resize(store::RowStream::block_size);
  if (all_local(x_.distribution(), block.columns.size(), [&](std::size_t k) { return block.columns[k]; })) {
    look_up(block.columns, entries_.data());
    add_rows(block.rows, block.values.data(), entries_.data());
    return;
  }
  parallel::append_to_batch(rows_, block.rows, scan_.ranks());
  parallel::append_to_batch(columns_, block.columns, scan_.ranks());
  parallel::append_to_batch(values_, block.values, scan_.ranks());
}

void Product::exchange() {
  const parallel::Communicator& ranks = scan_.ranks();
  places_.reserve(columns_.capacity());
  places_.resize(columns_.size());
  const auto note_place = [places = places_.data()](std::size_t k, int place) { places[k] = place; };
  parallel::Exchange exchange(
      ranks,
      parallel::group_by_owner(columns_, x_.distribution(), ranks.size(), std::identity{}, questions_, note_place), 1);
  answers_.reserve(columns_.capacity());
  answers_.resize(columns_.size());
  columns_.clear();
  columns_.resize(exchange.largest_arrival());
  entries_.clear();
  entries_.reserve(parallel::exchange_capacity(ranks.size()));
  entries_.resize(std::max<std::size_t>(exchange.largest_arrival(), store::RowStream::block_size));
  for (int slice = 0; slice < exchange.slices(); ++slice) {
    look_up({columns_.data(), exchange.send(slice, questions_.data(), columns_.data())}, entries_.data());
    exchange.reply(entries_.data(), answers_.data());
  }
  for (std::size_t first = 0; first < rows_.size(); first += store::RowStream::block_size) {
    const std::size_t count = std::min<std::size_t>(store::RowStream::block_size, rows_.size() - first);
    for (std::size_t k = 0; k < count; ++k) entries_[k] = answers_[places_[first + k]];
    add_rows({&rows_[first], count}, &values_[first], entries_.data());
  }
  rows_.clear();
  columns_.clear();
  values_.clear();
  scatter_.exchange();
}

}  // namespace qpforge::detail::verify
