#include "families/random/constraints/incidence.hpp"

#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

__extension__ using Wide = __int128;

class Incidence : public RowSource {
 public:
  Incidence(const IncidenceShape& shape, const random::Stream& stream)
      : shape_(shape),
        domain_(round_up(support::quotient_up(shape.rows, shape.tiles),
                         support::quotient_up(support::quotient_up(shape.columns, shape.tiles), shape.per_row))),
        layers_(support::quotient_up(domain_, shape.columns / shape.tiles / shape.per_row)),
        order_(domain_, stream) {}

  MatrixBounds bounds() const override {
    const Magnitude entry = shape_.real_values ? Magnitude{1.5, random::portable::power_of_two(-coefficient_digits)}
                                               : Magnitude::of({&shape_.value, 1});
    const auto per_row = static_cast<double>(shape_.per_row);
    return {shape_.rows, per_row, per_row * entry.largest, static_cast<double>(layers_) * entry.largest, entry.quantum};
  }

  Index count(support::Ids ids) const override { return std::ssize(ids) * shape_.per_row; }

  SparseRows rows(support::Ids ids) const override {
    SparseRows out;
    out.shape_evenly(std::ssize(ids), shape_.per_row);
    const Index per_row = shape_.per_row;
    const Index step = std::max<Index>(16, cached_items / per_row);
    for (Index first = 0; first < out.rows(); first += step) {
      find_columns(ids.subspan(first, std::min(step, out.rows() - first)), &out.columns[first * per_row]);
    }
    support::for_each_lane(out.entries(),
                           [values = out.values.data(), value = shape_.value](Index e) { values[e] = value; });
    for (Index k = 0; shape_.real_values && k < out.rows(); ++k) {
      for (Index stratum = 0; stratum < per_row; ++stratum) out.values[k * per_row + stratum] = entry(ids[k], stratum);
    }
    return out;
  }

  support::Numbers transposed_product(support::Ids columns, const ImplicitVector& y) const override {
    support::Numbers sums(columns.size(), 0.0);
    support::add_within(
        columns, {0, shape_.columns}, [&](support::Ids own) { return column_sums(own, y); }, sums);
    return sums;
  }

 private:
  /// One diagonal block.
  struct Tile {
    Range rows, columns;
    Index first_tweak = 0;
    Index narrow = 1;       ///< The number of columns in a narrow stratum.
    Index wide_strata = 0;  ///< How many of the first strata have one column more.

    Range stratum(Index number) const {
      const Index begin = columns.begin + number * narrow + std::min(number, wide_strata);
      return {begin, begin + narrow + (number < wide_strata ? 1 : 0)};
    }
    Index stratum_of(Index column) const {
      const Index offset = column - columns.begin;
      return offset < wide_strata * (narrow + 1) ? support::quotient(offset, narrow + 1)
                                                 : support::quotient(offset - wide_strata, narrow);
    }
  };

  /// Where to find the rows of some columns. Column k has the rows that the permutation maps to first[k],
  /// first[k] + step[k] and so on. The l-th of these is its entry in layer l.
  struct Columns {
    explicit Columns(Index count) : first(count), step(count), tweak(count), top(count), bottom(count) {}

    support::IdList first, step, tweak;
    support::IdList top, bottom;  ///< The first row of the column's tile, and the row past its last.
  };

  static constexpr Index cached_items = 512;  // A few arrays of this length stay in the L1 cache.

  /// How many ids from `first` on lie in the range, one after the other.
  static Index run_within(support::Ids ids, Index first, Range range) {
    if (first == 0 && support::all_within(ids, range)) return std::ssize(ids);
    return std::find_if_not(ids.begin() + first, ids.end(), [range](Index id) { return range.contains(id); }) -
           ids.begin() - first;
  }

  static Index round_up(Index value, Index unit) { return support::quotient_up(value, unit) * unit; }

  /// The tile that holds row or column `index`. `whole` is the number of all rows or of all columns.
  Tile tile_holding(Index index, Index whole) const {
    const auto ratio = [](Wide a, Index b) {
      return a < Wide{1} << 53 ? support::quotient(static_cast<Index>(a), b) : static_cast<Index>(a / b);
    };
    const Index number = ratio(Wide{index} * shape_.tiles, whole);
    const auto start = [&](Index tile, Index of) { return ratio(Wide{tile} * of + shape_.tiles - 1, shape_.tiles); };
    Tile tile{{start(number, shape_.rows), start(number + 1, shape_.rows)},
              {start(number, shape_.columns), start(number + 1, shape_.columns)},
              number * shape_.per_row};
    tile.narrow = support::quotient(tile.columns.size(), shape_.per_row);
    tile.wide_strata = tile.columns.size() - tile.narrow * shape_.per_row;
    return tile;
  }

  double entry(Index row, Index stratum) const {
    if (!shape_.real_values) return shape_.value;
    return shape_.real_values->signed_real(static_cast<std::uint64_t>(row) * shape_.per_row + stratum,
                                           coefficient_digits);
  }

  /// Writes the columns of these rows. The work arrays hold the first stratum for all rows, then the second, and so on.
  void find_columns(support::Ids ids, Index* columns) const {
    const Index rows = std::ssize(ids);
    const Index per_row = shape_.per_row;
    support::IdList places(rows * per_row), tweaks(rows * per_row), begins(rows * per_row), sizes(rows * per_row);
    for (Index first = 0, run = 0; first < rows; first += run) {
      const Tile tile = tile_holding(ids[first], shape_.rows);
      run = run_within(ids, first, tile.rows);
      support::run_vectorised([=, in = ids.data() + first, place = places.data(), tweak = tweaks.data(),
                               begin = begins.data(), size = sizes.data()] {
        for (Index number = 0, e = first; number < per_row; ++number, e += rows) {
          const Range stratum = tile.stratum(number);
#pragma omp simd
          for (Index k = 0; k < run; ++k) {
            place[e + k] = in[k] - tile.rows.begin;
            tweak[e + k] = tile.first_tweak + number;
            begin[e + k] = stratum.begin;
            size[e + k] = stratum.size();
          }
        }
      });
    }
    order_.forward(places, places.data(), tweaks.data());
    support::for_each_lane(rows * per_row,
                           [begin = begins.data(), place = places.data(), size = sizes.data()](Index e) {
                             // The remainder is taken in doubles, which hold it exactly and whose division vectorises.
                             const double dividend = random::portable::to_double(place[e]);
                             const double divisor = random::portable::to_double(size[e]);
                             const double rest = dividend - std::rint(dividend / divisor) * divisor;
                             begin[e] += random::portable::nearest(rest < 0 ? rest + divisor : rest);
                           });
    for (Index number = 0; number < per_row; ++number) {
      const Index* found = &begins[number * rows];
      for (Index k = 0; k < rows; ++k) columns[k * per_row + number] = found[k];
    }
  }

  Columns locate(support::Ids ids) const {
    Columns columns(std::ssize(ids));
    Tile tile;
    for (Index k = 0; k < std::ssize(ids);) {
      if (!tile.columns.contains(ids[k])) tile = tile_holding(ids[k], shape_.columns);
      const Index number = tile.stratum_of(ids[k]);
      const Range stratum = tile.stratum(number);
      const Index run = run_within(ids, k, stratum);
      support::for_each_lane(
          run, [=, in = &ids[k], first = &columns.first[k], step = &columns.step[k], tweak = &columns.tweak[k],
                top = &columns.top[k], bottom = &columns.bottom[k]](Index j) {
            first[j] = in[j] - stratum.begin;
            step[j] = stratum.size();
            tweak[j] = tile.first_tweak + number;
            top[j] = tile.rows.begin;
            bottom[j] = tile.rows.end;
          });
      k += run;
    }
    return columns;
  }

  /// Adds the terms of Aᵀy that lie in some layers of these columns to `sums`. Row -1 stands for no entry.
  void add_layers(const Columns& columns, Range layers, const ImplicitVector& y, double* sums) const {
    const Index count = std::ssize(columns.first);
    support::IdList places(layers.size() * count), tweaks(places.size()), rows(places.size());
    for (Index e = 0, layer = layers.begin; layer < layers.end; ++layer, e += count) {
      support::for_each_lane(
          count, [layer, domain = domain_, first = columns.first.data(), step = columns.step.data(),
                  own = columns.tweak.data(), place = &places[e], row = &rows[e], tweak = &tweaks[e]](Index k) {
            place[k] = first[k] + layer * step[k];
            row[k] = place[k] < domain ? place[k] : 0;
            tweak[k] = own[k];
          });
    }
    order_.inverse(rows, rows.data(), tweaks.data());
    for (Index e = 0; e < std::ssize(rows); e += count) {
      support::for_each_lane(count, [domain = domain_, top = columns.top.data(), bottom = columns.bottom.data(),
                                     place = &places[e], row = &rows[e]](Index k) {
        const Index found = top[k] + row[k];
        row[k] = ((place[k] < domain) & (found < bottom[k])) ? found : -1;
      });
    }
    support::Numbers terms(rows.size(), 0.0);
    support::add_within(rows, {0, shape_.rows}, y, terms);
    for (Index e = 0; shape_.real_values && e < std::ssize(rows); ++e)
      terms[e] *= entry(rows[e], tweaks[e] % shape_.per_row);
    for (Index e = 0; e < std::ssize(rows); e += count) {
      support::for_each_lane(count, [sums, value = shape_.real_values ? 1 : shape_.value, term = &terms[e]](Index k) {
        sums[k] += value * term[k];
      });
    }
  }

  support::Numbers column_sums(support::Ids ids, const ImplicitVector& y) const {
    support::Numbers sums(ids.size(), 0.0);
    for (Index first = 0; first < std::ssize(ids); first += cached_items) {
      const Index count = std::min(cached_items, std::ssize(ids) - first);
      const Columns columns = locate(ids.subspan(first, count));
      // One column may have an entry in every row, so the layers come in batches too.
      const Index batch = cached_items / count;
      for (Index layer = 0; layer < layers_; layer += batch) {
        add_layers(columns, {layer, std::min(layer + batch, layers_)}, y, &sums[first]);
      }
    }
    return sums;
  }

  IncidenceShape shape_;
  /// The size of the permutation. It is enough for the rows of any tile, and a multiple of the widest stratum, so that
  /// columns are equally likely.
  Index domain_;
  Index layers_;  ///< A bound on the number of entries in a column.
  random::Permutation order_;
};

class EmptyRows : public RowSource {
 public:
  explicit EmptyRows(Index rows) : rows_(rows) {}

  MatrixBounds bounds() const override { return {.rows = rows_}; }
  SparseRows rows(support::Ids ids) const override { return {.starts = support::IdList(ids.size() + 1, 0)}; }
  support::Numbers transposed_product(support::Ids columns, const ImplicitVector&) const override {
    return support::Numbers(columns.size(), 0.0);
  }

 private:
  Index rows_;
};

}  // namespace

Rows incidence(const IncidenceShape& shape, const random::Stream& stream) {
  if (shape.rows == 0 || shape.per_row == 0) return std::make_shared<EmptyRows>(shape.rows);
  return std::make_shared<Incidence>(shape, stream);
}

}  // namespace qpforge::detail::families
