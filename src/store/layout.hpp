#pragma once

#include <string>

#include "store/description.hpp"

namespace qpforge::detail::store {

/// Where each byte of a file goes. HDF5 only builds the header, in memory: its own parallel writes can hide a failure.
struct Layout {
  std::string header;         ///< The first `header_bytes` of the file, and the names that follow them.
  PerDataset<Index> offsets;  ///< The byte offset of each dataset's first entry.
  Index data_bytes = 0;       ///< The total size of the datasets.
  Index file_bytes = 0;
};

/// Builds the header and places the datasets. The offsets depend only on the names, the lengths and the width of the
/// indices. A description without Q gives a solution file.
Layout lay_out(const Description& description);

constexpr Index entry_bytes(Dataset dataset, bool wide_indices) {
  return (dataset == Dataset::q_indices || dataset == Dataset::a_indices) && !wide_indices ? 4 : 8;
}

}  // namespace qpforge::detail::store
