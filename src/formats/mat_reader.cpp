#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/mat_variables.hpp"
#include "formats/readers.hpp"
#include "formats/survey.hpp"

// The layout of qpbenchmark, which mat.cpp describes.
namespace qpforge::detail::formats {
namespace {

using MatArrays = std::map<std::string, MatArray>;

const MatArray& mat_array(const MatArrays& arrays, const std::string& name) {
  if (arrays.contains(name)) return arrays.at(name);
  throw InputError(fmt::format("it has no variable {}; qpbenchmark's files have P, q, r, A, l and u", name));
}

void require_mat_shape(const MatArray& array, const char* name, Index rows, Index columns) {
  if (array.row_count == rows && array.column_count == columns) return;
  throw InputError(
      fmt::format("{} is {} x {}, but must be {} x {}", name, array.row_count, array.column_count, rows, columns));
}

/// A row or a column. `infinity` is the sign of the infinity that it may hold, or 0.
std::vector<double> mat_vector(const MatArrays& arrays, const char* name, Index length, double infinity = 0) {
  const MatArray& array = mat_array(arrays, name);
  if (array.row_count * array.column_count != length || std::min(array.row_count, array.column_count) > 1) {
    require_mat_shape(array, name, length, 1);
  }
  // A sparse vector could claim a length for which the file has no bytes.
  if (!array.starts.empty() && length > (1 << 24)) throw InputError(fmt::format("{} must be dense", name));
  std::vector<double> vector = array.starts.empty() ? array.values : std::vector<double>(length);
  array.for_each_nonzero([&](Index row, Index column, double value) {
    const bool is_open = value * infinity >= Survey::infinite;
    if (!is_open && !std::isfinite(value)) throw InputError(fmt::format("{}({}) is {}", name, row + column + 1, value));
    vector[row + column] = is_open ? infinity * std::numeric_limits<double>::infinity() : value;
  });
  return vector;
}

support::SparseRows mat_rows(const MatArray& array, const char* name, Listing listing,
                             std::vector<std::string>& warnings) {
  const auto subject = [&](const ListedEntry& entry) {
    return fmt::format("{}({}, {})", name, entry.row + 1, entry.column + 1);
  };
  const std::string source = name;
  EntryList entries;
  array.for_each_nonzero([&](Index row, Index column, double value) {
    if (!std::isfinite(value)) throw InputError(fmt::format("{} is {}", subject({row, column, value}), value));
    entries.add({row, column, value}, source);
  });
  return entries.compress(array.row_count, listing, subject, warnings);
}

bool ends_with_identity(const support::SparseRows& matrix, Index n) {
  const Index first = matrix.rows() - n;
  for (Index j = 0; j < n; ++j) {
    if (first < 0 || matrix.row(first + j).size() != 1) return false;
    if (matrix.at(first + j, j) != 1) return false;
  }
  return true;
}

Imported mat_problem(const MatArrays& arrays) {
  const MatArray& hessian = mat_array(arrays, "P");
  const MatArray& constraints = mat_array(arrays, "A");
  const Index n = hessian.column_count;
  Index m = constraints.row_count;
  if (n == 0) throw InputError("P is empty, so the problem has no variables");
  require_mat_shape(hessian, "P", n, n);
  if (m > 0) require_mat_shape(constraints, "A", m, n);
  Imported problem;
  problem.vectors[store::Dataset::p] = mat_vector(arrays, "q", n);
  if (arrays.contains("r")) problem.facts.objective_constant = mat_vector(arrays, "r", 1)[0];
  std::vector<double> lower = mat_vector(arrays, "l", m, -1);
  std::vector<double> upper = mat_vector(arrays, "u", m, 1);
  problem.Q = mat_rows(hessian, "P", Listing::both_triangles, problem.warnings);
  problem.A = mat_rows(constraints, "A", Listing::general, problem.warnings);
  if (ends_with_identity(problem.A, n)) {
    m -= n;
    problem.set_bounds({lower.begin() + m, lower.end()}, {upper.begin() + m, upper.end()});
    lower.resize(m);
    upper.resize(m);
    problem.A.starts.resize(m + 1);
    problem.A.resize_entries(problem.A.entries());
  }
  problem.set_row_sides(std::move(lower), std::move(upper));
  return problem;
}

}  // namespace

Imported read_mat(std::string_view bytes, const std::string& source) {
  static constexpr std::array<std::string_view, 6> wanted{"P", "q", "r", "A", "l", "u"};
  try {
    return mat_problem(read_mat_variables(bytes, wanted));
  } catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
  } catch (const ResourceError& error) {
    throw ResourceError(source + ": " + error.what());
  }
}

}  // namespace qpforge::detail::formats
