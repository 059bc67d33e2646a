#pragma once

#include <span>

#include "qpforge/errors.hpp"
#include "store/source.hpp"
#include "support/buffer.hpp"

namespace qpforge::detail::store {

/// The three datasets that hold a CSR matrix.
struct Csr {
  const char* name;
  Dataset data;
  Dataset indices;
  Dataset indptr;
};

inline constexpr Csr matrix_q{"Q", Dataset::q_data, Dataset::q_indices, Dataset::q_indptr};
inline constexpr Csr matrix_a{"A", Dataset::a_data, Dataset::a_indices, Dataset::a_indptr};

inline Index row_count(const Source& source, const Csr& matrix) {
  return source.description().lengths[matrix.indptr].value_or(1) - 1;
}

inline Index entry_count(const Source& source, const Csr& matrix) {
  return source.description().lengths[matrix.data].value_or(0);
}

/// The error for offsets or column indices that do not make a CSR matrix, and for an entry that is not finite.
class MalformedMatrix : public InputError {
 public:
  using InputError::InputError;
};

/// Throws MalformedMatrix unless indptr starts at 0 and ends at the number of entries.
void check_outer_offsets(const Source& source, const Csr& matrix);

/// A place in a walk over a matrix: `row` rows have ended and `entry` entries have been passed.
struct CsrPosition {
  Index row = 0;
  Index entry = 0;
};

/// Consecutive entries of a matrix. A row may be cut between blocks, so the first and last row can be incomplete.
struct RowBlock {
  CsrPosition first;
  /// The values of indptr from first.row + 1 on, one for each row that ends in this block.
  std::span<const Index> row_ends;
  std::span<const Index> rows;  ///< The row of each entry.
  std::span<const Index> columns;
  std::span<const double> values;
};

/// Reads a matrix in blocks of bounded size. Each block is checked before it is returned: offsets ascend, columns are
/// in range and ascend in each row, and values are finite. A fault throws MalformedMatrix.
class RowStream {
 public:
  /// A block has at most this many entries, and at most this many rows.
  static constexpr Index block_size = 1 << 13;

  RowStream(const Source& source, const Csr& matrix);
  RowStream(const Source& source, const Csr& matrix, Range rows);
  RowStream(const Source& source, const Csr& matrix, CsrPosition from, CsrPosition to);

  /// The next block, valid until the next call, or null at the end.
  const RowBlock* next();

 private:
  std::span<const Index> next_row_ends(Index entry_limit);
  void label_rows();
  void check_entries();
  [[noreturn]] void refuse_offset(Index row, Index offset) const;
  [[noreturn]] void refuse(const std::string& fault) const;

  const Source& source_;
  Csr matrix_;
  CsrPosition at_;
  CsrPosition end_;
  RowBlock block_;
  Range buffered_rows_;
  support::Buffer<Index> row_ends_;
  support::Buffer<Index> rows_;
  support::Buffer<Index> columns_;
  support::Buffer<double> values_;
};

}  // namespace qpforge::detail::store
