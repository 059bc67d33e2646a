#include "verify/products.hpp"

#include "verify/nonzeros.hpp"

namespace qpforge::detail::verify {

DistributedVector<double> read_distributed(Scan& scan, Index length, const VectorReader& vector) {
  DistributedVector<double> result(length, scan.ranks());
  scan.for_each_part(length,
                     [&](Range part, Index slot) { vector(part.begin, std::span(&result[slot], part.size())); });
  return result;
}

std::span<const double> RowWeights::for_block(const store::RowBlock& block) {
  const Index ended = block.first.row + std::ssize(block.row_ends);
  const Range rows{block.first.row, block.rows.empty() ? ended : std::max(ended, block.rows.back() + 1)};
  if (rows != rows_) {
    rows_ = rows;
    weights_.resize(rows.size());
    read_(rows.begin, weights_);
  }
  return weights_;
}

template <class Sum>
void TransposedProduct<Sum>::take(const store::RowBlock& block) {
  if (block.values.empty()) return;
  const std::span<const double> weights = weights_.for_block(block);
  terms_.resize(store::RowStream::block_size);
  typename Terms::Term* next = terms_.data();
  const auto multiply_row = [&next, weights, block](std::size_t row) {
    const double weight = weights[row];
    const Index begin = row == 0 ? 0 : block.row_ends[row - 1] - block.first.entry;
    const Index end = row < block.row_ends.size() ? block.row_ends[row] - block.first.entry : std::ssize(block.values);
    for (Index k = begin; k < end; ++k) *next++ = {block.columns[k], Sum::product(weight, block.values[k])};
  };
  scan_.watch_rounding([&] { for_each_nonzero(weights, multiply_row); });
  scatter_.add({terms_.data(), next});
}

template <class Sum>
void multiply_rows(const store::RowBlock& block, const double* x, Sum* sums) {
  constexpr Index ahead = 64;
  const Index size = std::ssize(block.values);
  const Index* const columns = block.columns.data();
  const double* const values = block.values.data();
  Index done = 0;
  const auto sum_until = [&](Index end) {
    const Index begin = std::exchange(done, end);
    return Sum::of(end - begin, [=](Index place) {
      const Index k = begin + place;
      if (k + ahead < size) __builtin_prefetch(x + columns[k + ahead], 0, 2);
      return Sum::product(values[k], x[columns[k]]);
    });
  };
  const Sum earlier = sums[0];
  Sum* next = sums;
  for (const Index end : block.row_ends) *next++ = sum_until(end - block.first.entry);
  *next = sum_until(size);
  sums[0].add(earlier);
}

template <class Sum>
void Product<Sum>::look_up(std::span<const Index> columns, double* entries) {
  visit_entries(
      x_, columns.size(), [columns](std::size_t k) { return columns[k]; },
      [entries](std::size_t k, double entry) { entries[k] = entry; });
  scan_.count_work(std::ssize(columns));
}

template <class Sum>
void Product<Sum>::add_rows(std::span<const Index> rows, const double* values, const double* entries) {
  pieces_.resize(store::RowStream::block_size);
  std::size_t count = 0;
  scan_.watch_rounding([&] {
    for (Index begin = 0, end = 0; begin < std::ssize(rows); begin = end) {
      while (end < std::ssize(rows) && rows[end] == rows[begin]) ++end;
      const auto term = [=](Index k) { return Sum::product(values[begin + k], entries[begin + k]); };
      pieces_[count++] = {rows[begin], Sum::of(end - begin, term)};
    }
  });
  scatter_.add({pieces_.data(), count});
}

template <class Sum>
void Product<Sum>::take(const store::RowBlock& block) {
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

template <class Sum>
void Product<Sum>::exchange() {
  const parallel::Communicator& ranks = scan_.ranks();
  places_.reserve(columns_.capacity());
  places_.resize(columns_.size());
  const auto note_place = [places = places_.data()](std::size_t k, int place) { places[k] = place; };
  parallel::Exchange exchange(
      ranks,
      parallel::group_by_owner(columns_, x_.distribution(), ranks.size(), std::identity{}, requests_, note_place), 1);
  replies_.reserve(columns_.capacity());
  replies_.resize(columns_.size());
  columns_.clear();
  columns_.resize(exchange.largest_arrival());
  entries_.clear();
  entries_.reserve(parallel::exchange_capacity(ranks.size()));
  entries_.resize(std::max<std::size_t>(exchange.largest_arrival(), store::RowStream::block_size));
  for (int slice = 0; slice < exchange.slices(); ++slice) {
    look_up({columns_.data(), exchange.send(slice, requests_.data(), columns_.data())}, entries_.data());
    exchange.reply(entries_.data(), replies_.data());
  }
  for (std::size_t first = 0; first < rows_.size(); first += store::RowStream::block_size) {
    const std::size_t count = std::min<std::size_t>(store::RowStream::block_size, rows_.size() - first);
    for (std::size_t k = 0; k < count; ++k) entries_[k] = replies_[places_[first + k]];
    add_rows({&rows_[first], count}, &values_[first], entries_.data());
  }
  rows_.clear();
  columns_.clear();
  values_.clear();
  scatter_.exchange();
}

template class TransposedProduct<RoundedSum>;
template class TransposedProduct<AccurateSum>;
template class Product<RoundedSum>;
template class Product<AccurateSum>;
template void multiply_rows(const store::RowBlock&, const double*, RoundedSum*);
template void multiply_rows(const store::RowBlock&, const double*, AccurateSum*);

}  // namespace qpforge::detail::verify
