#include "verify/matrix_share.hpp"

#include <algorithm>

#include "parallel/distribution.hpp"
#include "store/csr_position.hpp"

namespace qpforge::detail::verify {

MatrixShare::MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks)
    : source_(source), matrix_(matrix) {
  const Index rows = store::row_count(source, matrix);
  const Index steps = rows + store::entry_count(source, matrix);
  // Use the vectors' distribution, so that with rows of equal length a rank owns the vector entries of its rows.
  const Index model = rows >= parallel::Distribution::fewest_runs * ranks.size() ? rows : std::max<Index>(steps, 1);
  for (const Range run : parallel::Distribution(model, ranks).own_runs()) {
    ranges_.push_back({store::in_proportion(steps, run.begin, model), store::in_proportion(steps, run.end, model)});
  }
}

const store::RowBlock* MatrixShare::next() {
  while (true) {
    if (const store::RowBlock* block = stream_ ? stream_->next() : nullptr) return block;
    if (started_ == ranges_.size()) return nullptr;
    if (started_ == 0) store::check_outer_offsets(source_, matrix_);
    const Range steps = ranges_[started_++];
    stream_.emplace(source_, matrix_, store::position_after(source_, matrix_, steps.begin),
                    store::position_after(source_, matrix_, steps.end));
  }
}

}  // namespace qpforge::detail::verify
