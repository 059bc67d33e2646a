#include "store/memory_source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "qpforge/errors.hpp"

namespace qpforge::detail::store {

void MemorySource::add(const Csr& datasets, const support::SparseRows& matrix) {
  add(datasets.data, matrix.values.data(), matrix.entries());
  add(datasets.indices, matrix.columns.data(), matrix.entries());
  add(datasets.indptr, matrix.starts.data(), matrix.rows() + 1);
}

template <class Wanted>
void MemorySource::copy(Dataset dataset, Index first, std::span<Wanted> part) const {
  if (first < 0 || std::ssize(part) > description_.lengths[dataset].value_or(0) - first) {
    throw InputError(
        fmt::format("{}: {} has no entries {} to {}", name_, path_of(dataset), first, first + std::ssize(part)));
  }
  std::visit([&](const auto* entries) { std::copy_n(entries + first, part.size(), part.begin()); }, entries_[dataset]);
}

void MemorySource::read(Dataset dataset, Index first, std::span<double> part) const { copy(dataset, first, part); }
void MemorySource::read(Dataset dataset, Index first, std::span<Index> part) const { copy(dataset, first, part); }

}  // namespace qpforge::detail::store
