#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/names.hpp"

namespace qpforge::detail::store {

/// The arrays that an instance file can hold.
enum class Dataset {
  q_data,
  q_indices,
  q_indptr,
  a_data,
  a_indices,
  a_indptr,
  p,
  b,
  lb,
  ub,
  eigenvalues,
  x,
  lambda,
  z,
  ray,
  b_lower
};

/// The HDF5 path of each dataset, in the order of the enum Dataset.
inline constexpr std::array dataset_paths{"/Q/data",
                                          "/Q/indices",
                                          "/Q/indptr",
                                          "/A/data",
                                          "/A/indices",
                                          "/A/indptr",
                                          "/p",
                                          "/b",
                                          "/lb",
                                          "/ub",
                                          "/eigenvalues",
                                          "/solution/x",
                                          "/solution/lambda",
                                          "/solution/z",
                                          "/solution/ray",
                                          "/b_lower"};

constexpr const char* path_of(Dataset dataset) { return dataset_paths[static_cast<std::size_t>(dataset)]; }

constexpr bool holds_indices(Dataset dataset) {
  using enum Dataset;
  return dataset == q_indices || dataset == q_indptr || dataset == a_indices || dataset == a_indptr;
}

inline constexpr auto all_datasets = [] {
  std::array<Dataset, dataset_paths.size()> all{};
  for (std::size_t k = 0; k < all.size(); ++k) all[k] = static_cast<Dataset>(k);
  return all;
}();

template <class T>
struct PerDataset {
  std::array<T, dataset_paths.size()> values{};

  T& operator[](Dataset dataset) { return values[static_cast<std::size_t>(dataset)]; }
  const T& operator[](Dataset dataset) const { return values[static_cast<std::size_t>(dataset)]; }
};

inline constexpr int newest_format_version = 2;

/// Everything in an instance file except the contents of its datasets.
struct Description {
  Index n = 0;
  Index m = 0;
  Index equalities = 0;
  double objective_constant = 0;
  Blocks blocks;
  bool wide_indices = false;                           ///< Whether column indices take 64 bits.
  PerDataset<std::optional<Index>> lengths;            ///< An absent dataset has no length.
  PerDataset<std::optional<std::uint64_t>> checksums;  ///< Files that other programs wrote have no checksums.
  std::optional<Claims> claims;                        ///< A file without /solution has no claims.
  std::string recipe;                                  ///< Files that other programs wrote have an empty recipe.
  /// The checksum of /solution as a Reader found it. Writers leave it empty, and store overall_checksum().
  std::optional<std::uint64_t> stored_overall_checksum;
  /// The names that lay_out() stores. They can be many, so a Reader leaves this empty, and Source::names() reads them.
  Names names;

  bool has(Dataset dataset) const { return lengths[dataset].has_value(); }
  /// The lowest version that can hold the problem, so that an older reader refuses only what it would misread.
  Index format_version() const { return has(Dataset::b_lower) || objective_constant != 0 ? 2 : 1; }
};

}  // namespace qpforge::detail::store
