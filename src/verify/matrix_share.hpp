#pragma once

#include <optional>
#include <vector>

#include "parallel/communicator.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::verify {

/// One rank's blocks of a matrix. A step is to pass an entry or to end a row, and all ranks get equal numbers of steps.
/// So a dense row is shared among them, and so is a run of empty rows.
class MatrixShare {
 public:
  MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks);

  /// Returns the next block, or null at the end.
  const store::RowBlock* next();

 private:
  const store::Source& source_;
  store::Csr matrix_;
  std::vector<Range> ranges_;  ///< This rank's ranges of steps.
  std::size_t started_ = 0;
  std::optional<store::RowStream> stream_;
};

}  // namespace qpforge::detail::verify
