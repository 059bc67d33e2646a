#include <fmt/format.h>

#include <cmath>

#include "formats/write/column_order.hpp"
#include "formats/write/mat_file.hpp"
#include "formats/write/writers.hpp"
#include "support/atomic_file.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

// This file writes the .mat layout of qpbenchmark and osqp_benchmarks: minimise ½ xᵀPx + qᵀx + r subject to l ≤ Ax ≤ u,
// where the last n rows of A are the identity and carry the bounds.
namespace qpforge::detail::formats {
namespace {

constexpr double mat_infinity = 1e20;

void refuse_too_large_for_mat(const store::Description& description) {
  constexpr double limit = 0x1p31;
  constexpr double tags_and_padding = 128;
  constexpr double sorting_memory = 64 << 20;
  const auto n = static_cast<double>(description.n);
  const auto sparse_bytes = [&](store::Dataset data, double more) {
    return 12 * (static_cast<double>(description.lengths[data].value_or(0)) + more) + 4 * (n + 1);
  };
  const std::array<std::pair<const char*, double>, 3> variables{{{"P", sparse_bytes(store::Dataset::q_data, 0)},
                                                                 {"A", sparse_bytes(store::Dataset::a_data, n)},
                                                                 {"u", 8 * (n + static_cast<double>(description.m))}}};
  const auto [name, bytes] = std::ranges::max(variables, {}, [](const auto& variable) { return variable.second; });
  if (bytes + tags_and_padding >= limit) {
    throw InputError(
        fmt::format("a .mat file holds at most {} a variable, and {} would take {}; .qps and "
                    "--format mtx have no limit",
                    support::format_bytes(limit), name, support::format_bytes(bytes)));
  }
  if (const double memory = support::available_memory(); bytes + sorting_memory > memory) {
    throw ResourceError(
        fmt::format("a .mat file of this instance needs {} of memory, and {} is free; .qps and "
                    "--format mtx need little",
                    support::format_bytes(bytes + sorting_memory), support::format_bytes(memory)));
  }
}

SparseColumns reserve_matrix(Index rows, Index columns, Index entries) {
  SparseColumns matrix{static_cast<std::size_t>(rows)};
  matrix.starts.reserve(columns + 1);
  matrix.rows.reserve(entries);
  matrix.values.reserve(entries);
  return matrix;
}

// Q is symmetric, so its rows are its columns. MATLAB stores no zeros.
SparseColumns build_mat_hessian(verify::Scan& scan, const Survey& survey) {
  const store::Source& source = scan.source();
  scan.begin_phase("exporting", 1, 0);
  const Index n = source.description().n;
  SparseColumns matrix = reserve_matrix(n, n, survey.q_nonzeros);
  for_each_entry(scan, store::matrix_q, [&](const MatrixEntry& entry) {
    while (std::ssize(matrix.starts) <= entry.row) matrix.end_column();
    if (entry.value != 0) matrix.add(entry.column, entry.value);
  });
  while (std::ssize(matrix.starts) <= n) matrix.end_column();
  return matrix;
}

SparseColumns build_mat_constraints(verify::Scan& scan, const std::filesystem::path& neighbour) {
  const store::Source& source = scan.source();
  const Index n = source.description().n;
  const Index m = source.description().m;
  SparseColumns matrix = reserve_matrix(m + n, n, store::entry_count(source, store::matrix_a) + n);
  const auto end_column = [&] {
    matrix.add(m + std::ssize(matrix.starts) - 1, 1);
    matrix.end_column();
  };
  ColumnOrder by_columns(scan, neighbour);
  for (Index piece = 0; piece < by_columns.pieces(); ++piece) {
    by_columns.for_each_column(piece, [&](Index j, bool starts_here, std::span<const ColumnOrder::Entry> entries) {
      if (starts_here && j > 0) end_column();
      for (const ColumnOrder::Entry& entry : entries) matrix.add(entry.row(), entry.value);
    });
  }
  end_column();
  return matrix;
}

/// Builds l or u, as `bounds` is lb or ub: that side of A's rows, and then those bounds.
std::vector<double> build_mat_limits(const store::Source& source, store::Dataset bounds) {
  const store::Description& description = source.description();
  std::vector<double> column;
  column.reserve(description.m + description.n);
  const auto append = [&](double side) {
    column.push_back(std::isinf(side) ? std::copysign(mat_infinity, side) : side);
  };
  for_each_row_sides(source, {0, description.m},
                     [&](Index, support::Sides sides) { append(is_lower_side(bounds) ? sides.lower : sides.upper); });
  VectorCursor cursor(source, bounds);
  for (Index j = 0; j < description.n; ++j) append(cursor.next());
  return column;
}

class MatWriter final : public FormatWriter {
 public:
  explicit MatWriter(const ExportTarget& target)
      : output_(target.output), file_(target.output, target.force), mat_(file_.partial()) {}

  Exported write(const store::Source& source, const Survey& survey,
                 const support::ProgressListener& progress) override {
    const parallel::Communicator alone;
    verify::Scan scan(source, alone, progress);
    const store::Description& description = source.description();
    mat_.add("P", build_mat_hessian(scan, survey));
    std::vector<double> costs(description.n);
    source.read(store::Dataset::p, 0, costs);
    mat_.add("q", std::move(costs));
    mat_.add("r", std::vector{description.objective_constant});
    mat_.add("A", build_mat_constraints(scan, file_.partial()));
    mat_.add("l", build_mat_limits(source, store::Dataset::lb));
    mat_.add("u", build_mat_limits(source, store::Dataset::ub));
    mat_.add("n", std::vector{static_cast<double>(description.n)});
    mat_.add("m", std::vector{static_cast<double>(description.m + description.n)});
    mat_.close();
    file_.commit();
    Exported written{.files = {output_}, .bytes = static_cast<Index>(std::filesystem::file_size(output_))};
    if (survey.nearly_infinite > 0) {
      written.warnings.push_back(
          fmt::format("finite entries of b, lb and ub from {:g} in size: {}; qpbenchmark takes these for infinite",
                      Survey::infinite, support::format_count(survey.nearly_infinite)));
    }
    return written;
  }

 private:
  std::filesystem::path output_;
  support::AtomicFile file_;
  MatFile mat_;
};

}  // namespace

std::unique_ptr<FormatWriter> make_mat_writer(const ExportTarget& target, const store::Description& description) {
  refuse_too_large_for_mat(description);
  return std::make_unique<MatWriter>(target);
}

}  // namespace qpforge::detail::formats
