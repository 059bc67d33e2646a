#include "model/constraints/incidence.hpp"

#include "random/permutation.hpp"

namespace qpforge {
namespace {

__extension__ using Wide = __int128;

class Incidence : public RowSource {
 public:
  Incidence(const IncidenceShape& shape, const Stream& stream)
      : shape_(shape),
        domain_(round_up(quotient_up(shape.rows, shape.tiles),
                         quotient_up(quotient_up(shape.columns, shape.tiles), shape.per_row))),
        layers_(quotient_up(domain_, shape.columns / shape.tiles / shape.per_row)),
        order_(domain_, stream) {}

  MatrixBounds bounds() const override {
    const Magnitude entry = shape_.real_values ? Magnitude{1.5, portable::power_of_two(-coefficient_digits)}
                                               : Magnitude::of({&shape_.value, 1});
    const auto per_row = static_cast<double>(shape_.per_row);
    return {shape_.rows, per_row, per_row * entry.largest, static_cast<double>(layers_) * entry.largest, entry.quantum};
  }

  Index count(Ids ids) const override { return std::ssize(ids) * shape_.per_row; }

  SparseRows rows(Ids ids) const override {
    SparseRows out;
    out.shape_evenly(std::ssize(ids), shape_.per_row);
    const Index count = out.entries();
    IdList places(count), tweaks(count), sizes(count);
    Tile tile;
    Index* columns = out.columns.data();
    const Index per_row = shape_.per_row;
    for (Index e = 0; const Index row : ids) {
      if (!tile.rows.contains(row)) tile = tile_holding(row, shape_.rows);
      const Index place = row - tile.rows.begin;
      for (Index stratum = 0, begin = tile.columns.begin; stratum < per_row; ++stratum, ++e) {
        places[e] = place;
        tweaks[e] = tile.first_tweak + stratum;
        columns[e] = begin;
        begin += sizes[e] = tile.narrow + (stratum < tile.wide_strata ? 1 : 0);
      }
    }
    std::ranges::fill(out.values, shape_.value);
    for (Index k = 0; shape_.real_values && k < out.rows(); ++k) {
      for (Index stratum = 0; stratum < per_row; ++stratum) out.values[k * per_row + stratum] = entry(ids[k], stratum);
    }
    order_.forward(places, places.data(), tweaks.data());
    for_each_lane(count, [columns, place = places.data(), size = sizes.data()](Index e) {
      columns[e] += place[e] - quotient(place[e], size[e]) * size[e];
    });
    return out;
  }

  Numbers transposed_product(Ids columns, const Field& y) const override {
    Numbers sums(columns.size(), 0.0);
    add_within(
        columns, {0, shape_.columns}, [&](Ids own) { return column_sums(own, y); }, sums);
    return sums;
  }

 private:
  struct Tile {
    Range rows, columns;
    Index first_tweak = 0;
    Index narrow = 1;       ///< Columns in a stratum,
    Index wide_strata = 0;  ///< and one more in the first so many.

    Range stratum(Index number) const {
      const Index begin = columns.begin + number * narrow + std::min(number, wide_strata);
      return {begin, begin + narrow + (number < wide_strata ? 1 : 0)};
    }
    Index stratum_of(Index column) const {
      const Index offset = column - columns.begin;
      return offset < wide_strata * (narrow + 1) ? quotient(offset, narrow + 1)
                                                 : quotient(offset - wide_strata, narrow);
    }
  };

  /// Where the rows of a column are found: at `first`, `first + step` … under the permutation.
  struct Column {
    Index first, step, stratum, tweak;
    Range rows;
  };

  static Index round_up(Index value, Index unit) { return quotient_up(value, unit) * unit; }

  /// Of a row or a column, given how many of those there are.
  Tile tile_holding(Index index, Index whole) const {
    const auto ratio = [](Wide a, Index b) {
      return a < Wide{1} << 53 ? quotient(static_cast<Index>(a), b) : static_cast<Index>(a / b);
    };
    const Index number = ratio(Wide{index} * shape_.tiles, whole);
    const auto start = [&](Index tile, Index of) { return ratio(Wide{tile} * of + shape_.tiles - 1, shape_.tiles); };
    Tile tile{{start(number, shape_.rows), start(number + 1, shape_.rows)},
              {start(number, shape_.columns), start(number + 1, shape_.columns)},
              number * shape_.per_row};
    tile.narrow = quotient(tile.columns.size(), shape_.per_row);
    tile.wide_strata = tile.columns.size() - tile.narrow * shape_.per_row;
    return tile;
  }

  double entry(Index row, Index stratum) const {
    if (!shape_.real_values) return shape_.value;
    return shape_.real_values->signed_real(static_cast<std::uint64_t>(row) * shape_.per_row + stratum,
                                           coefficient_digits);
  }

  Buffer<Column> locate(Ids ids) const {
    Buffer<Column> columns(ids.size());
    Tile tile;
    Range stratum;
    for (Index k = 0, number = 0; k < std::ssize(ids); ++k) {
      if (!stratum.contains(ids[k])) {
        if (!tile.columns.contains(ids[k])) tile = tile_holding(ids[k], shape_.columns);
        number = tile.stratum_of(ids[k]);
        stratum = tile.stratum(number);
      }
      columns[k] = {ids[k] - stratum.begin, stratum.size(), number, tile.first_tweak + number, tile.rows};
    }
    return columns;
  }

  Numbers column_sums(Ids ids, const Field& y) const {
    const Buffer<Column> columns = locate(ids);
    const Index count = std::ssize(ids);
    const Index domain = domain_;
    Numbers sums(count, 0.0);
    // A few layers at a time: a column may be in every row.
    const Index batch = std::clamp<Index>(4096 / std::max<Index>(count, 1), 1, layers_);
    IdList places(batch * count), tweaks(batch * count), owners(batch * count);
    for (Index first = 0; first < layers_; first += batch) {
      Index found = 0;
      for (Index layer = first; layer < std::min(first + batch, layers_); ++layer) {
        for (Index k = 0; k < count; ++k) {
          const Index place = columns[k].first + layer * columns[k].step;
          places[found] = place;
          tweaks[found] = columns[k].tweak;
          owners[found] = k;
          found += place < domain ? 1 : 0;
        }
      }
      order_.inverse(Ids(places.data(), found), places.data(), tweaks.data());
      Index kept = 0;
      for (Index e = 0; e < found; ++e) {
        const Range rows = columns[owners[e]].rows;
        const Index row = rows.begin + places[e];
        places[kept] = row;
        owners[kept] = owners[e];
        kept += row < rows.end ? 1 : 0;
      }
      const Numbers factors = y(Ids(places.data(), kept));
      for (Index e = 0; e < kept; ++e) sums[owners[e]] += entry(places[e], columns[owners[e]].stratum) * factors[e];
    }
    return sums;
  }

  IncidenceShape shape_;
  Index domain_;  ///< Holds the rows of any tile, and is a multiple of the widest stratum: columns are equally likely.
  Index layers_;  ///< No column has more entries.
  Permutation order_;
};

class EmptyRows : public RowSource {
 public:
  explicit EmptyRows(Index rows) : rows_(rows) {}

  MatrixBounds bounds() const override { return {.rows = rows_}; }
  SparseRows rows(Ids ids) const override { return {.starts = IdList(ids.size() + 1, 0)}; }
  Numbers transposed_product(Ids columns, const Field&) const override { return Numbers(columns.size(), 0.0); }

 private:
  Index rows_;
};

}  // namespace

Rows incidence(const IncidenceShape& shape, const Stream& stream) {
  if (shape.rows == 0 || shape.per_row == 0) return std::make_shared<EmptyRows>(shape.rows);
  return std::make_shared<Incidence>(shape, stream);
}

}  // namespace qpforge
