#pragma once

#include <optional>
#include <vector>

#include "parallel/communicator.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::verify {

/// One rank's blocks of a matrix. Ranks get equal numbers of steps, where a step passes an entry or ends a row, so a
/// dense row is shared among them and so is a run of empty ones.
class MatrixShare {
 public:
  MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks);

  /// Null at the end.
  const store::RowBlock* next();

 private:
  const store::Source& source_;
  store::Csr matrix_;
  std::vector<Range> ranges_;  ///< Of steps.
  std::size_t started_ = 0;
  std::optional<store::RowStream> stream_;
};

}  // namespace qpforge::detail::verify
