#include "store/loading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::store {
namespace {

void require_memory_to_load(const Source& file) {
  double needed = 0;
  for (const Dataset dataset : all_datasets) {
    needed += sizeof(double) * static_cast<double>(file.description().lengths[dataset].value_or(0));
  }
  if (needed < 1e6) return;  // Asking the system takes longer than loading.
  if (const double available = support::available_memory(); needed > available) {
    throw ResourceError(fmt::format("{} is too large to load: it needs {} of memory, and {} is available", file.name(),
                                    support::format_bytes(needed), support::format_bytes(available)));
  }
}

Vector load_vector(const Source& file, Dataset dataset) {
  Vector values(file.description().lengths[dataset].value_or(0));
  if (values.size() > 0) file.read(dataset, 0, std::span(values.data(), values.size()));
  return values;
}

void copy_matrix(const Source& file, const Csr& csr, Index* starts, Index* columns, double* values) {
  RowStream stream(file, csr);
  while (const RowBlock* block = stream.next()) {
    std::ranges::copy(block->row_ends, starts + block->first.row + 1);
    std::ranges::copy(block->columns, columns + block->first.entry);
    std::ranges::copy(block->values, values + block->first.entry);
  }
}

}  // namespace

void load_matrix(const Source& file, const Csr& csr, SparseMatrix& matrix, caller_allocated::ResizeMatrix resize) {
  resize(matrix, row_count(file, csr), file.description().n, entry_count(file, csr));
  copy_matrix(file, csr, matrix.outerIndexPtr(), matrix.innerIndexPtr(), matrix.valuePtr());
}

support::SparseRows load_rows(const Source& file, const Csr& csr) {
  support::SparseRows matrix{.starts = support::IdList(row_count(file, csr) + 1, 0)};
  matrix.resize_entries(entry_count(file, csr));
  copy_matrix(file, csr, matrix.starts.data(), matrix.columns.data(), matrix.values.data());
  return matrix;
}

void load_problem(const Source& file, Problem& out, caller_allocated::ResizeMatrix resize) {
  require_memory_to_load(file);
  load_matrix(file, matrix_q, out.Q, resize);
  out.p = load_vector(file, Dataset::p);
  load_matrix(file, matrix_a, out.A, resize);
  out.b = load_vector(file, Dataset::b);
  out.equalities = file.description().equalities;
  out.lb = load_vector(file, Dataset::lb);
  out.ub = load_vector(file, Dataset::ub);
  out.b_lower = load_vector(file, Dataset::b_lower);
  out.objective_constant = file.description().objective_constant;
}

std::optional<Solution> load_solution(const Source& file) {
  const std::optional<Claims>& claims = file.description().claims;
  if (!claims) return std::nullopt;
  return Solution{.claims = *claims,
                  .x = load_vector(file, Dataset::x),
                  .lambda = load_vector(file, Dataset::lambda),
                  .z = load_vector(file, Dataset::z),
                  .ray = load_vector(file, Dataset::ray)};
}

Vector load_eigenvalues(const Source& file) { return load_vector(file, Dataset::eigenvalues); }

}  // namespace qpforge::detail::store
