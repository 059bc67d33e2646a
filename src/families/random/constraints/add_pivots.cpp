#include <cstring>

#include "families/random/constraints/incidence.hpp"
#include "families/random/constraints/row_sources.hpp"

namespace qpforge::detail::families {
namespace {

class Pivoted : public RowSource {
 public:
  Pivoted(Rows rest, std::optional<random::Stream> real_pivots)
      : rest_(std::move(rest)), rank_(rest_->bounds().rows), real_pivots_(real_pivots) {}

  MatrixBounds bounds() const override {
    const MatrixBounds rest = rest_->bounds();
    const Magnitude pivot =
        real_pivots_ ? Magnitude{1.5, random::portable::power_of_two(-coefficient_digits)} : zero_or_one;
    return {rank_, rest.longest_row + 1, rest.row_sum + pivot.largest, std::max(rest.column_sum, pivot.largest),
            std::min(rest.quantum, pivot.quantum)};
  }

  Index count(support::Ids ids) const override { return std::ssize(ids) + rest_->count(ids); }

  SparseRows rows(support::Ids ids) const override {
    // Rows are short, so they are copied in small chunks. The compiler would otherwise set up a long copy for each.
    constexpr Index chunk = 4;
    const SparseRows rest = rest_->rows(ids);
    support::Numbers pivots(ids.size(), 1.0);
    for (std::size_t k = 0; real_pivots_ && k < ids.size(); ++k) pivots[k] = pivot(ids[k]);
    SparseRows out;
    out.starts.resize(ids.size() + 1);
    out.resize_entries(rest.entries() + rest.rows());
    support::run_vectorised([ids, shift = rank_, lead = pivots.data(), from = rest.starts.data(),
                             from_columns = rest.columns.data(), from_values = rest.values.data(),
                             starts = out.starts.data(), columns = out.columns.data(), values = out.values.data()] {
      for (Index k = 0; k < std::ssize(ids); ++k) {
        const Index last = from[k + 1];
        Index e = from[k];
        columns[e + k] = ids[k];
        values[e + k] = lead[k];
        for (; e + chunk <= last; e += chunk) {
          using Chunk [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = Index;
          *reinterpret_cast<Chunk*>(columns + e + k + 1) = *reinterpret_cast<const Chunk*>(from_columns + e) + shift;
          std::memcpy(values + e + k + 1, from_values + e, sizeof(Chunk));
        }
        for (Index left = 0; left < chunk - 1 && e < last; ++left, ++e) {
          columns[e + k + 1] = shift + from_columns[e];
          values[e + k + 1] = from_values[e];
        }
        starts[k + 1] = last + k + 1;
      }
    });
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    const auto in_pivots = [&](support::Ids rows) {
      support::Numbers terms = y(rows);
      for (std::size_t k = 0; real_pivots_ && k < rows.size(); ++k) terms[k] *= pivot(rows[k]);
      return terms;
    };
    support::Numbers sums(columns.size(), 0.0);
    support::add_within(columns, {0, rank_}, in_pivots, sums);
    support::add_within(
        columns, {rank_, std::numeric_limits<Index>::max()},
        [&](support::Ids free) { return rest_->transposed_product(free, y); }, sums);
    return sums;
  }

 private:
  double pivot(Index row) const { return real_pivots_ ? real_pivots_->signed_real(row, coefficient_digits) : 1; }

  Rows rest_;
  Index rank_;
  std::optional<random::Stream> real_pivots_;
};

}  // namespace

Rows add_pivots(Rows rest, std::optional<random::Stream> real_pivots) {
  return std::make_shared<Pivoted>(std::move(rest), real_pivots);
}

}  // namespace qpforge::detail::families
