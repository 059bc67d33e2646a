#include "formats/write/qps_sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "store/csr_position.hpp"
#include "support/sides.hpp"

namespace qpforge::detail::formats {
namespace {

/// A row as MPS states it. With a range, an L row lies in [rhs - range, rhs] and a G row in [rhs, rhs + range].
struct QpsRow {
  const char* kind = "L";
  double rhs = 0;
  double range = 0;   ///< A range of 0 means that the row has none.
  bool exact = true;  ///< Whether rhs ± range, as a reader rounds it, equals the other side.
};

/// Converts the sides of a row, which must not cross.
QpsRow qps_row(support::Sides sides) {
  constexpr double mps_infinity = 1e30;  // MPS has no word for infinity, but all readers take this for it.
  constexpr double largest = std::numeric_limits<double>::max();
  const double low = sides.lower;
  const double high = sides.upper;
  if (sides.is_equality()) return {"E", high};
  if (std::isinf(low)) return {"L", std::isinf(high) ? mps_infinity : high};
  if (std::isinf(high)) return {"G", low};

  // Stating the smaller side leaves any rounding error to the larger one, where it is in the last digit.
  const bool from_below = std::abs(low) < std::abs(high);
  const auto with_range = [=](bool is_g, double range) {
    return is_g ? QpsRow{"G", low, range, low + range == high} : QpsRow{"L", high, range, high - range == low};
  };
  const double width = std::min(high - low, largest);
  for (const double range : {width, std::nextafter(width, 0.0), std::nextafter(width, largest)}) {
    for (const bool is_g : {from_below, !from_below}) {
      if (const QpsRow row = with_range(is_g, range); row.exact) return row;
    }
  }
  return with_range(from_below, width);
}

bool needs_up(double lower, double upper) { return !std::isinf(upper) && lower != upper; }

}  // namespace

QpsSections::QpsSections(verify::Scan& scan, const Survey& survey, const QpsNames& names,
                         const std::filesystem::path& scratch_neighbour)
    : source_(scan.source()), names_(names), counts_(count_lines(scan)), by_columns_(scan, scratch_neighbour) {
  const store::Description& sizes = scan.description();
  const Index length = piece_length(source_);
  add("ROWS", 1 + sizes.m, sizes.m, length, &QpsSections::write_rows);
  add("COLUMNS", sizes.n + survey.a_nonzeros, by_columns_.pieces(), 1, &QpsSections::write_columns);
  add("RHS", counts_.right_sides + (sizes.objective_constant != 0 ? 1 : 0), sizes.m, length,
      &QpsSections::write_right_sides);
  if (counts_.ranges > 0) add("RANGES", counts_.ranges, sizes.m, length, &QpsSections::write_ranges);
  add("BOUNDS", counts_.bounds, sizes.n, length, &QpsSections::write_bounds);
  if (survey.q_nonzeros > 0) {
    add("QUADOBJ", survey.q_triangle_nonzeros, sizes.n + store::entry_count(source_, store::matrix_q), 2 * length,
        &QpsSections::write_hessian);
  }
  add("ENDATA", 0, 0, 1, nullptr);
}

void QpsSections::add(std::string_view name, Index lines, Index items, Index length, PartWriter write) {
  const auto write_piece = [=, this](Index piece, QpsCards& out) {
    if (piece == 0) out.line(name);
    if (write != nullptr) (this->*write)({piece * length, std::min(items, (piece + 1) * length)}, out);
  };
  sections_.push_back({std::max<Index>(1, (items + length - 1) / length), write_piece});
  lines_ += 1 + lines;
}

QpsSections::Counts QpsSections::count_lines(verify::Scan& scan) {
  const Index m = scan.description().m;
  Counts counts;
  Index rows_from_crossing = 0;
  scan.for_each_entry(m, {scan.lower_sides(), scan.upper_sides()}, [&](Index i, Index, double lower, double upper) {
    if (lower > upper) {
      rows_from_crossing = std::max(rows_from_crossing, m - i);
      return;
    }
    const QpsRow row = qps_row({lower, upper});
    counts.right_sides += row.rhs != 0 ? 1 : 0;
    counts.ranges += row.range != 0 ? 1 : 0;
    counts.rounded_ranges += row.exact ? 0 : 1;
  });
  scan.ranks().max({&rows_from_crossing, 1});
  // Crossed sides are refused, since readers drop the sign of a range and would see a row that can be met.
  scan.ranks().run_together([&] {
    if (rows_from_crossing == 0) return;
    const Index first = m - rows_from_crossing;
    for_each_row_sides(scan.source(), {first, first + 1}, [&](Index i, support::Sides sides) {
      throw InputError(
          fmt::format("{0}: QPS cannot hold a row whose sides cross: b_lower[{1}] is {2}, but b[{1}] is {3}",
                      scan.source().name(), i, sides.lower, sides.upper));
    });
  });
  scan.for_each_entry(
      scan.description().n, {scan.lower_bounds(), scan.upper_bounds()},
      [&](Index, Index, double lower, double upper) { counts.bounds += needs_up(lower, upper) ? 2 : 1; });
  for (Index* count : {&counts.right_sides, &counts.ranges, &counts.rounded_ranges, &counts.bounds})
    scan.ranks().sum({count, 1});
  return counts;
}

void QpsSections::write_rows(Range rows, QpsCards& out) {
  if (rows.begin == 0) out.card("N", names_.objective());
  for_each_row_sides(source_, rows, [&](Index i, support::Sides sides) {
    out.card({qps_row(sides).kind, 1}, names_.row(i));
  });
}

// A variable exists only if it is listed here, so each gets its cost, even if that is 0.
void QpsSections::write_columns(Range pieces, QpsCards& out) {
  VectorCursor costs(source_, store::Dataset::p, by_columns_.columns_of(pieces.begin));
  by_columns_.for_each_column(pieces.begin,
                              [&](Index j, bool starts_here, std::span<const ColumnOrder::Entry> entries) {
                                const QpsName column = names_.column(j);
                                const double cost = costs.next();
                                if (starts_here) out.card("", column, names_.objective(), cost);
                                for (const ColumnOrder::Entry& entry : entries)
                                  out.card("", column, names_.row(entry.row()), entry.value);
                              });
}

void QpsSections::write_right_sides(Range rows, QpsCards& out) {
  if (const double constant = source_.description().objective_constant; constant != 0 && rows.begin == 0)
    out.card("", names_.right_sides(), names_.objective(), -constant);
  for_each_row_sides(source_, rows, [&](Index i, support::Sides sides) {
    if (const double rhs = qps_row(sides).rhs; rhs != 0) out.card("", names_.right_sides(), names_.row(i), rhs);
  });
}

void QpsSections::write_ranges(Range rows, QpsCards& out) {
  for_each_row_sides(source_, rows, [&](Index i, support::Sides sides) {
    if (const double range = qps_row(sides).range; range != 0) out.card("", names_.ranges(), names_.row(i), range);
  });
}

// The default is x ≥ 0, and readers disagree on an UP that comes first, so the lower bound is always stated.
void QpsSections::write_bounds(Range columns, QpsCards& out) {
  VectorCursor lowers(source_, store::Dataset::lb, columns);
  VectorCursor uppers(source_, store::Dataset::ub, columns);
  for (Index j = columns.begin; j < columns.end; ++j) {
    const double lower = lowers.next();
    const double upper = uppers.next();
    if (std::isinf(lower)) {
      out.card({std::isinf(upper) ? "FR" : "MI", 2}, names_.bounds(), names_.column(j));
    } else {
      out.card({lower == upper ? "FX" : "LO", 2}, names_.bounds(), names_.column(j), lower);
    }
    if (needs_up(lower, upper)) out.card("UP", names_.bounds(), names_.column(j), upper);
  }
}

// QUADOBJ holds one triangle of Q itself: readers mirror it and supply the ½.
void QpsSections::write_hessian(Range steps, QpsCards& out) {
  const store::Csr& q = store::matrix_q;
  store::RowStream stream(source_, q, store::position_after(source_, q, steps.begin),
                          store::position_after(source_, q, steps.end));
  support::Buffer<std::uint32_t> written(store::RowStream::block_size);
  while (const store::RowBlock* block = stream.next()) {
    // Choosing the entries first, without a branch, spares a misprediction in each row.
    std::size_t count = 0;
    for (std::uint32_t k = 0; k < block->values.size(); ++k) {
      written[count] = k;
      count += (block->columns[k] >= block->rows[k] ? 1 : 0) & (block->values[k] != 0 ? 1 : 0);
    }
    for (const std::uint32_t k : std::span(written).first(count))
      out.card("", names_.column(block->rows[k]), names_.column(block->columns[k]), block->values[k], false);
  }
}

}  // namespace qpforge::detail::formats
