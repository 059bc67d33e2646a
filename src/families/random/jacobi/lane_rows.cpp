#include "families/random/jacobi/lane_rows.hpp"

namespace qpforge::detail::families {

LaneRows::LaneRows(std::shared_ptr<const Rotations> rotations)
    : rotations_(std::move(rotations)),
      sweeps_(rotations_->pairs().sweeps()),
      columns_(length() * lanes),
      values_(length() * lanes),
      own_(length() * lanes),
      other_(length() * lanes) {}

void LaneRows::find_columns(Index first, Index step, Index count) {
  const Pairs& pairs = rotations_->pairs();
  Index* columns = columns_.data();
  support::for_each_lane(lanes, [=](Index lane) { columns[lane] = first + (lane < count ? lane * step : 0); });
  for (Index sweep = sweeps_ - 1; sweep >= 0; --sweep) {
    pairs.partners(sweep, support::Ids(columns, width_after(sweep)), columns + width_after(sweep));
  }
  for (Index sweep = 1, end = 2 * width_after(0); sweep < sweeps_; ++sweep) {
    const support::Ids off_diagonal(columns + 2 * width_after(sweep), columns + end);
    pairs.partners(sweep, off_diagonal, columns + end);
    end += std::ssize(off_diagonal);
  }
}

void LaneRows::rotate(Index width, Index end) {
  support::run_vectorised([values = values_.data(), own = own_.data(), other = other_.data(), width, end] {
#pragma omp simd
    for (Index row = 0; row < width; ++row) {
      const double c = own[row];
      const double s = other[row];
      const double mine = values[row];
      const double theirs = values[width + row];
      values[row] = c * c * mine + s * s * theirs + 0.0;
      values[width + row] = c * -s * mine + s * c * theirs + 0.0;
    }
    const Index appended = end - 2 * width;
    for (Index start = 2 * width; start < end; start += width) {
      const double* weight = (start & width) == 0 ? own : other;
#pragma omp simd
      for (Index row = 0; row < width; ++row) {
        const double value = values[start + row];
        values[start + row] = weight[row] * own[start + row] * value + 0.0;
        values[start + appended + row] = weight[row] * -other[start + row] * value + 0.0;
      }
    }
  });
}

void LaneRows::compute_values(Index sweeps) {
  const Index* columns = columns_.data();
  Index end = 2 * width_after(0);
  std::ranges::copy(rotations_->diagonal(support::Ids(columns, end)), values_.begin());
  for (Index sweep = 0; sweep < std::min(sweeps + 1, sweeps_); ++sweep) {
    const Index width = width_after(sweep);
    const Index appended = end - 2 * width;
    rotations_->entries(sweep, support::Ids(columns, width), columns + width, own_.data(), other_.data());
    rotations_->entries(sweep, support::Ids(columns + 2 * width, appended), columns + end, own_.data() + 2 * width,
                        other_.data() + 2 * width);
    if (sweep < sweeps) rotate(width, end);
    end += appended;
  }
}

}  // namespace qpforge::detail::families
