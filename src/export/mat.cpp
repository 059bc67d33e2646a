#include <fmt/core.h>

#include <cmath>

#include "export/column_order.hpp"
#include "export/formats.hpp"
#include "export/mat_file.hpp"
#include "support/atomic_file.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

// The layout of qpbenchmark and osqp_benchmarks: minimise ½ xᵀPx + qᵀx + r subject to l ≤ Ax ≤ u, where the last n
// rows of A are the identity and carry the bounds.
namespace qpforge {
namespace {

constexpr double mat_infinity = 1e20;

void refuse_too_large_for_mat(const Description& description) {
  constexpr double limit = 0x1p31;
  constexpr double tags_and_padding = 128;
  constexpr double sorting_memory = 64 << 20;
  const auto n = static_cast<double>(description.n);
  const auto sparse_bytes = [&](Dataset data, double more) {
    return 12 * (static_cast<double>(description.lengths[data].value_or(0)) + more) + 4 * (n + 1);
  };
  const std::array<std::pair<const char*, double>, 3> variables{{{"P", sparse_bytes(Dataset::q_data, 0)},
                                                                 {"A", sparse_bytes(Dataset::a_data, n)},
                                                                 {"u", 8 * (n + static_cast<double>(description.m))}}};
  const auto [name, bytes] = std::ranges::max(variables, {}, [](const auto& variable) { return variable.second; });
  if (bytes + tags_and_padding >= limit) {
    throw InputError(
        fmt::format("a .mat file holds at most {} a variable, and {} would take {}; .qps and "
                    "--format mtx have no limit",
                    format_bytes(limit), name, format_bytes(bytes)));
  }
  if (const double memory = available_memory(); bytes + sorting_memory > memory) {
    throw ResourceError(
        fmt::format("a .mat file of this instance needs {} of memory, and {} is free; .qps and "
                    "--format mtx need little",
                    format_bytes(bytes + sorting_memory), format_bytes(memory)));
  }
}

SparseColumns with_room(Index rows, Index columns, Index entries) {
  SparseColumns matrix{static_cast<std::size_t>(rows)};
  matrix.starts.reserve(columns + 1);
  matrix.rows.reserve(entries);
  matrix.values.reserve(entries);
  return matrix;
}

// Q is symmetric, so its rows are its columns. MATLAB stores no zeros.
SparseColumns mat_hessian(const Source& source, const Survey& survey) {
  const Index n = source.description().n;
  SparseColumns matrix = with_room(n, n, survey.q_nonzeros);
  for_each_entry(source, matrix_q, [&](const MatrixEntry& entry) {
    while (std::ssize(matrix.starts) <= entry.row) matrix.end_column();
    if (entry.value != 0) matrix.add(entry.column, entry.value);
  });
  while (std::ssize(matrix.starts) <= n) matrix.end_column();
  return matrix;
}

SparseColumns mat_constraints(const Source& source, const std::filesystem::path& neighbour) {
  const Index n = source.description().n;
  const Index m = source.description().m;
  SparseColumns matrix = with_room(m + n, n, entry_count(source, matrix_a) + n);
  ColumnOrder entries(source, matrix_a, neighbour);
  for (Index j = 0; j < n; ++j) {
    while (const auto entry = entries.next_in(j)) matrix.add(entry->row, entry->value);
    matrix.add(m + j, 1);
    matrix.end_column();
  }
  return matrix;
}

void append_finite(const Source& source, Dataset dataset, Index count, std::vector<double>& column) {
  VectorCursor cursor(source, dataset);
  for (Index k = 0; k < count; ++k) {
    const double value = cursor.next();
    column.push_back(std::isinf(value) ? std::copysign(mat_infinity, value) : value);
  }
}

/// l or u: b for the first `rows_of_b` rows, no limit for the other rows of A, then the bounds.
std::vector<double> mat_limits(const Source& source, Index rows_of_b, Dataset bounds) {
  const Description& description = source.description();
  std::vector<double> column;
  column.reserve(description.m + description.n);
  append_finite(source, Dataset::b, rows_of_b, column);
  column.resize(description.m, -mat_infinity);
  append_finite(source, bounds, description.n, column);
  return column;
}

class MatWriter final : public FormatWriter {
 public:
  explicit MatWriter(const ExportTarget& target)
      : output_(target.output), file_(target.output, target.force), mat_(file_.partial()) {}

  std::vector<std::filesystem::path> write(const Source& source, const Survey& survey) override {
    const Description& description = source.description();
    mat_.add("P", mat_hessian(source, survey));
    std::vector<double> costs(description.n);
    source.read(Dataset::p, 0, costs);
    mat_.add("q", std::move(costs));
    mat_.add("r", std::vector{0.0});
    mat_.add("A", mat_constraints(source, file_.partial()));
    mat_.add("l", mat_limits(source, description.equalities, Dataset::lb));
    mat_.add("u", mat_limits(source, description.m, Dataset::ub));
    mat_.add("n", std::vector{static_cast<double>(description.n)});
    mat_.add("m", std::vector{static_cast<double>(description.m + description.n)});
    mat_.close();
    file_.commit();
    return {output_};
  }

  std::vector<std::string> warnings(const Survey& survey) const override {
    if (survey.nearly_infinite == 0) return {};
    return {fmt::format("finite entries of b, lb and ub from {:g} in size: {}; qpbenchmark takes these for infinite",
                        Survey::infinite, format_count(survey.nearly_infinite))};
  }

 private:
  std::filesystem::path output_;
  AtomicFile file_;
  MatFile mat_;
};

}  // namespace

std::unique_ptr<FormatWriter> mat_writer(const ExportTarget& target, const Description& description) {
  refuse_too_large_for_mat(description);
  return std::make_unique<MatWriter>(target);
}

}  // namespace qpforge
