#include "verify/sparse_elimination.hpp"

#include <functional>
#include <queue>

namespace qpforge::detail::verify {
namespace {

class SparseElimination {
 public:
  SparseElimination(std::vector<ResidueRow> rows, Index columns, const PrimeField& field)
      : field_(field), rows_(std::move(rows)), holders_(columns), counts_(columns) {
    remove_singletons();
    for (std::int32_t i = 0; i < std::ssize(rows_); ++i) {
      for (const ResidueEntry& entry : rows_[i]) note_entry(i, entry.column);
      live_rows_ += rows_[i].empty() ? 0 : 1;
    }
    for (std::int32_t j = 0; j < columns; ++j) enqueue(j);
  }

  Remainder run() && {
    while (!queue_.empty()) {
      const auto [count, column] = queue_.top();
      queue_.pop();
      if (count != counts_[column]) continue;
      if (count > 1 && !is_worth_going_on()) break;
      eliminate(column);
    }
    return remainder();
  }

 private:
  // A step of dense elimination is vectorised, and some 20 times as quick.
  bool is_worth_going_on() const {
    constexpr Index most_work = 400'000'000;
    constexpr Index most_fill = 10'000'000;
    return work_ < most_work && entries_ < most_fill && 10 * entries_ < live_rows_ * live_columns_;
  }

  // A row with one entry, as of a diagonal Q, clears its column with no arithmetic.
  void remove_singletons() {
    std::vector<bool> cleared(counts_.size());
    for (const ResidueRow& row : rows_) {
      if (row.size() == 1) cleared[row[0].column] = true;
    }
    pivots_ = std::count(cleared.begin(), cleared.end(), true);
    for (ResidueRow& row : rows_) std::erase_if(row, [&](const ResidueEntry& entry) { return cleared[entry.column]; });
  }

  void enqueue(std::int32_t column) {
    if (counts_[column] > 0) queue_.emplace(counts_[column], column);
  }

  void note_entry(std::int32_t row, std::int32_t column) {
    holders_[column].push_back(row);
    live_columns_ += counts_[column]++ == 0 ? 1 : 0;
    ++entries_;
  }

  void forget_entry(std::int32_t column) {
    live_columns_ -= --counts_[column] == 0 ? 1 : 0;
    --entries_;
  }

  Residue entry_at(std::int32_t row, std::int32_t column) const {
    const auto found = std::ranges::lower_bound(rows_[row], column, {}, &ResidueEntry::column);
    return found != rows_[row].end() && found->column == column ? found->value : 0;
  }

  // Eliminates a column, with the pivot in the shortest row that has an entry there.
  void eliminate(std::int32_t column) {
    std::vector<std::int32_t> holders = std::exchange(holders_[column], {});
    std::erase_if(holders, [&](std::int32_t i) { return entry_at(i, column) == 0; });
    const std::int32_t shortest = std::ranges::min(holders, {}, [&](std::int32_t i) { return rows_[i].size(); });
    const Residue scale = holders.size() > 1 ? field_.prime() - field_.inverse(entry_at(shortest, column)) : 0;
    const ResidueRow pivot = std::exchange(rows_[shortest], {});
    for (const std::int32_t i : holders) {
      if (const Residue entry = entry_at(i, column); entry != 0)
        add_to_row(i, {field_.times(entry, scale), field_}, pivot);
    }
    for (const ResidueEntry& entry : pivot) {
      forget_entry(entry.column);
      enqueue(entry.column);
    }
    --live_rows_;
    ++pivots_;
  }

  void add_to_row(std::int32_t i, ModularMultiplier multiple, const ResidueRow& pivot) {
    ResidueRow& row = rows_[i];
    merged_.resize(row.size() + pivot.size());
    auto out = merged_.begin();
    auto own = row.begin();
    for (const auto& [column, value] : pivot) {
      while (own != row.end() && own->column < column) *out++ = *own++;
      const bool is_fill = own == row.end() || own->column != column;
      const Residue sum = multiple.added_to(is_fill ? 0 : (own++)->value, value);
      if (is_fill) note_entry(i, column);
      if (sum == 0) {
        forget_entry(column);
      } else {
        *out++ = {column, sum};
      }
    }
    row.assign(merged_.begin(), std::copy(own, row.end(), out));
    live_rows_ -= row.empty() ? 1 : 0;
    work_ += std::ssize(merged_);
  }

  Remainder remainder() {
    Remainder rest{.pivots = pivots_, .rows = std::move(rows_)};
    std::vector<std::int32_t> renumbered(counts_.size());
    for (std::size_t j = 0; j < counts_.size(); ++j) {
      if (counts_[j] > 0) renumbered[j] = static_cast<std::int32_t>(rest.columns++);
    }
    std::erase_if(rest.rows, [](const ResidueRow& row) { return row.empty(); });
    for (ResidueRow& row : rest.rows) {
      for (ResidueEntry& entry : row) entry.column = renumbered[entry.column];
    }
    return rest;
  }

  using CountAndColumn = std::pair<std::int32_t, std::int32_t>;

  const PrimeField& field_;
  std::vector<ResidueRow> rows_;
  /// For each column, the rows that have an entry there, or once had.
  std::vector<std::vector<std::int32_t>> holders_;
  std::vector<std::int32_t> counts_;  ///< For each column, the number of rows that have an entry there now.
  /// The columns, with the sparsest first. A column is queued again whenever its count changes.
  std::priority_queue<CountAndColumn, std::vector<CountAndColumn>, std::greater<>> queue_;
  ResidueRow merged_;
  Index pivots_ = 0;
  Index entries_ = 0;
  Index live_rows_ = 0;
  Index live_columns_ = 0;
  Index work_ = 0;
};

}  // namespace

Remainder eliminate_while_sparse(std::vector<ResidueRow> rows, Index columns, const PrimeField& field) {
  return SparseElimination(std::move(rows), columns, field).run();
}

}  // namespace qpforge::detail::verify
