#include "families/random/jacobi/merging_engine.hpp"

namespace qpforge::detail::families {

void MergingEngine::find_needed(support::Ids rows) {
  const Pairs& pairs = rotations_->pairs();
  needed_.assign(rows.begin(), rows.end());
  needed_after_.resize(pairs.sweeps());
  Index room = 0;
  support::IdList partners;
  for (Index sweep = pairs.sweeps() - 1; sweep >= 0; --sweep) {
    const Index count = needed_after_[sweep] = std::ssize(needed_);
    if (2 * count > room) {
      room = 3 * count;
      places_.reset(room / 2);
      for (const Index row : needed_) places_.number_of(row);
    }
    partners.resize(count);
    pairs.partners(sweep, needed_, partners.data());
    for (const Index partner : partners) {
      if (places_.number_of(partner) == std::ssize(needed_)) needed_.push_back(partner);
    }
  }
}

template <bool WithValues>
void MergingEngine::gather_cells(Index place, Index mate) {
  const Range sources[2] = {before_.rows[place], mate == place ? Range{} : before_.rows[mate]};
  const Index most = sources[0].size() + sources[1].size();
  cell_numbers_.reset(most);
  if (std::ssize(cells_) < most) cells_.resize(2 * most);
  for (int side = 0; side < 2; ++side) {
    for (Index entry = sources[side].begin; entry < sources[side].end; ++entry) {
      const Index column = before_.columns[entry];
      const Index known = cell_numbers_.size();
      const Index number = cell_numbers_.number_of(std::min(column, column_partners_[entry]));
      Cell& cell = cells_[number];
      if (number == known) cell = {entry, {}};
      if constexpr (WithValues) cell.value[side][column != before_.columns[cell.entry] ? 1 : 0] = before_.values[entry];
    }
  }
}

template <bool WithValues>
Range MergingEngine::emit_row(int side, double own, double other, Index end) {
  const Index begin = end;
  const Index count = cell_numbers_.size();
  if (std::ssize(after_.columns) < end + 2 * count) after_.columns.resize(end + end / 2 + 2 * count);
  if constexpr (WithValues) after_.values.resize(after_.columns.size());
  for (const Cell& cell : std::span(cells_.data(), count)) {
    const Index column = before_.columns[cell.entry];
    const Index partner = column_partners_[cell.entry];
    after_.columns[end] = column;
    after_.columns[end + 1] = partner;
    if constexpr (WithValues) {
      const double* mine = cell.value[side];
      const double* theirs = cell.value[1 - side];
      const double c = column_own_[cell.entry];
      const double s = column_other_[cell.entry];
      after_.values[end] = (own * c * mine[0] + other * s * theirs[1]) + (own * s * mine[1] + other * c * theirs[0]);
      after_.values[end + 1] =
          (own * c * mine[1] + other * -s * theirs[0]) + (own * -s * mine[0] + other * c * theirs[1]);
    }
    end += partner == column ? 1 : 2;
  }
  return {begin, end};
}

template <bool WithValues>
void MergingEngine::apply_sweep(Index sweep) {
  const Index count = needed_after_[sweep];
  const support::Ids rows(needed_.data(), count);
  support::IdList partners(count);
  support::Numbers own(count);
  support::Numbers other(count);
  rotations_->pairs().partners(sweep, rows, partners.data());
  column_partners_.resize(before_.columns.size());
  rotations_->pairs().partners(sweep, before_.columns, column_partners_.data());
  if constexpr (WithValues) {
    rotations_->entries(sweep, rows, partners.data(), own.data(), other.data());
    column_own_.resize(before_.columns.size());
    column_other_.resize(before_.columns.size());
    rotations_->entries(sweep, before_.columns, column_partners_.data(), column_own_.data(), column_other_.data());
  }

  after_.rows.resize(count);
  Index end = 0;
  for (Index place = 0; place < count; ++place) {
    const Index mate = places_.number_of(partners[place]);
    if (mate < place) continue;
    gather_cells<WithValues>(place, mate);
    const auto emit = [&](int side, Index row) {
      if constexpr (WithValues) {
        after_.rows[row] = emit_row<true>(side, own[row], other[row], end);
      } else {
        after_.rows[row] = side == 0 ? emit_row<false>(0, 0, 0, end) : after_.rows[place];  // Partners share a pattern.
      }
      end = after_.rows[row].end;
    };
    emit(0, place);
    if (mate != place && mate < count) emit(1, mate);
  }
  after_.columns.resize(end);
  after_.values.resize(WithValues ? end : 0);
  std::swap(before_, after_);
}

template <bool WithValues>
void MergingEngine::run(support::Ids rows) {
  find_needed(rows);
  before_.columns.assign(needed_.begin(), needed_.end());
  if constexpr (WithValues) before_.values = rotations_->diagonal(needed_);
  before_.rows.resize(needed_.size());
  for (Index place = 0; place < std::ssize(needed_); ++place) before_.rows[place] = {place, place + 1};
  for (Index sweep = 0; sweep < rotations_->pairs().sweeps(); ++sweep) apply_sweep<WithValues>(sweep);
}

Index MergingEngine::count_rows(support::Ids rows) {
  run<false>(rows);
  Index entries = 0;
  for (const Range row : before_.rows) entries += row.size();
  return entries;
}

void MergingEngine::fill_rows(support::Ids rows, SparseRows& out) {
  run<true>(rows);
  out.starts.assign(1, 0);
  out.resize_entries(std::ssize(before_.columns));
  for (const Range row : before_.rows) {
    const Index start = out.entries();
    for (Index k = 0; k < row.size(); ++k) {
      out.columns[start + k] = before_.columns[row.begin + k];
      // Adding 0 turns -0 into 0. The sign of a zero would otherwise depend on the engine.
      out.values[start + k] = before_.values[row.begin + k] + 0.0;
    }
    out.starts.push_back(start + row.size());
  }
  out.sort_each_row();
}

}  // namespace qpforge::detail::families
