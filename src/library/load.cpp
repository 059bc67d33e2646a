#include "qpforge/load.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "library/loading.hpp"
#include "store/row_stream.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge {
namespace {

void require_memory_to_load(const Reader& file) {
  double needed = 0;
  for (const Dataset dataset : all_datasets) {
    needed += sizeof(double) * static_cast<double>(file.description().lengths[dataset].value_or(0));
  }
  if (const double available = available_memory(); needed > available) {
    throw ResourceError(fmt::format("{} is too large to load: it needs {} of memory, and {} is available", file.name(),
                                    format_bytes(needed), format_bytes(available)));
  }
}

Vector load_vector(const Reader& file, Dataset dataset) {
  Vector values(file.description().lengths[dataset].value_or(0));
  if (values.size() > 0) file.read(dataset, 0, std::span(values.data(), values.size()));
  return values;
}

SparseMatrix load_matrix(const Reader& file, const Csr& csr) {
  SparseMatrix matrix(row_count(file, csr), file.description().n);
  matrix.resizeNonZeros(entry_count(file, csr));
  RowStream stream(file, csr);
  while (const RowBlock* block = stream.next()) {
    std::ranges::copy(block->row_ends, matrix.outerIndexPtr() + block->first.row + 1);
    std::ranges::copy(block->columns, matrix.innerIndexPtr() + block->first.entry);
    std::ranges::copy(block->values, matrix.valuePtr() + block->first.entry);
  }
  return matrix;
}

}  // namespace

Problem load_problem(const Reader& file) {
  require_memory_to_load(file);
  return {.Q = load_matrix(file, matrix_q),
          .p = load_vector(file, Dataset::p),
          .A = load_matrix(file, matrix_a),
          .b = load_vector(file, Dataset::b),
          .equalities = file.description().equalities,
          .lb = load_vector(file, Dataset::lb),
          .ub = load_vector(file, Dataset::ub)};
}

std::optional<Solution> load_solution(const Reader& file) {
  const std::optional<Claims>& claims = file.description().claims;
  if (!claims) return std::nullopt;
  return Solution{.claims = *claims,
                  .x = load_vector(file, Dataset::x),
                  .lambda = load_vector(file, Dataset::lambda),
                  .z = load_vector(file, Dataset::z),
                  .ray = load_vector(file, Dataset::ray)};
}

Instance load(const std::filesystem::path& path) {
  const Reader file(path);
  return {load_problem(file), load_solution(file), load_vector(file, Dataset::eigenvalues)};
}

}  // namespace qpforge
