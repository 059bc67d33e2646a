#include "families/random/constraints/dense_rows.hpp"

#include "families/random/constraints/incidence.hpp"

namespace qpforge::detail::families {

DenseRows::DenseRows(const RandomOptions& options)
    : rows_{options.m - options.rows.dense, options.m},
      random_columns_{options.ray_variables(), options.n - options.rows.dense_pivots},
      columns_(options.n),
      digits_(options.real_coefficients ? coefficient_digits : 0),
      ends_in_ones_(options.rows.simplex > 0),
      stream_(options.seed, random::Purpose::dense_rows) {}

MatrixBounds DenseRows::bounds() const {
  if (rows_.empty()) return {};
  const auto length = static_cast<double>(columns_);
  return {rows_.size(), length, 2 * length, 2 * static_cast<double>(rows_.size()),
          random::portable::power_of_two(-digits_)};
}

support::Numbers DenseRows::entries(Index row, support::Ids columns) const {
  if (ends_in_ones_ && row == rows_.end - 1) return support::Numbers(columns.size(), 1.0);
  const Index number = row - rows_.begin;
  return support::map_ids(
      columns, [stream = stream_, first = number * columns_, random = random_columns_,
                own = random_columns_.end + number, digits = std::max(digits_, 1), is_real = digits_ > 0](Index j) {
        const double real = stream.signed_real(first + j, digits);
        const double drawn = is_real ? real : std::copysign(1.0, real);
        const double pivot = j == own ? 2.0 : 1.0;
        return j < random.begin ? 0.0 : j < random.end ? drawn : pivot;
      });
}

void DenseRows::add_transposed_product(support::Ids columns, const ImplicitVector& y, support::Numbers& sums) const {
  if (rows_.empty()) return;
  const support::Numbers factors = y(support::ids_of(rows_));
  for (Index k = 0; k < rows_.size(); ++k) {
    if (factors[k] == 0) continue;
    const support::Numbers row = entries(rows_.begin + k, columns);
    for (std::size_t e = 0; e < sums.size(); ++e) sums[e] += row[e] * factors[k];
  }
}

}  // namespace qpforge::detail::families
