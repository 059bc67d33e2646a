#pragma once

#include <cstdint>
#include <variant>

#include "store/row_stream.hpp"
#include "support/sparse_rows.hpp"

namespace qpforge::detail::store {

/// A Source whose datasets lie in the caller's arrays, which must outlive it. Once all datasets of an instance are
/// added, call check_lengths().
class MemorySource : public Source {
 public:
  /// `facts` has no lengths yet: add() sets them, and takes n and m from the lengths of p and b.
  MemorySource(std::string name, Description facts) : name_(std::move(name)), description_(std::move(facts)) {}

  /// Adds a dataset without copying it. `Entry` is double for values, and Index or int32 for indices.
  template <class Entry>
  void add(Dataset dataset, const Entry* entries, Index length) {
    entries_[dataset] = entries;
    description_.lengths[dataset] = length;
    if (dataset == Dataset::p) description_.n = length;
    if (dataset == Dataset::b) description_.m = length;
  }
  void add(const Csr& datasets, const support::SparseRows& matrix);

  const Description& description() const override { return description_; }
  std::string name() const override { return name_; }
  void read(Dataset dataset, Index first, std::span<double> part) const override;
  void read(Dataset dataset, Index first, std::span<Index> part) const override;

 private:
  template <class Wanted>
  void copy(Dataset dataset, Index first, std::span<Wanted> part) const;

  std::string name_;
  Description description_;
  PerDataset<std::variant<const double*, const Index*, const std::int32_t*>> entries_;
};

}  // namespace qpforge::detail::store
