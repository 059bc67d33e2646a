#include "model/jacobi/lane_engine.hpp"

namespace qpforge {
namespace {

// A key is a column and, in the low 16 bits, the place of its value. It has the bits of a positive normal double, and
// those order as integers do.
constexpr Index normal_offset = Index{1} << 36;
constexpr Index no_column = 130'000'000'000'000;

constexpr double key_of(Index column, Index place) {
  return std::bit_cast<double>((normal_offset + column) << 16 | place);
}
constexpr Index column_in(Index key) {
  return static_cast<Index>(static_cast<std::uint64_t>(key) >> 16) - normal_offset;
}
constexpr Index column_in(double key) { return column_in(std::bit_cast<Index>(key)); }

constexpr Index unmerged_length(Index sweeps) { return ((Index{1} << 2 * sweeps) + 2) / 3; }
static_assert(unmerged_length(LaneEngine::most_sweeps) * SortingNetwork::lanes <= 1 << 16);

}  // namespace

LaneEngine::LaneEngine(std::shared_ptr<const Rotations> rotations)
    : rotations_(std::move(rotations)),
      sweeps_(rotations_->pairs().sweeps()),
      length_(unmerged_length(sweeps_)),
      network_(length_),
      general_(rotations_),
      columns_(length_ * lanes),
      values_(length_ * lanes),
      own_(length_ * lanes),
      other_(length_ * lanes),
      keys_(length_ * lanes) {}

void LaneEngine::find_columns(Range group) {
  const Pairs& pairs = rotations_->pairs();
  Index* columns = columns_.data();
  for_each_lane(lanes,
                [columns, group](Index lane) { columns[lane] = group.begin + (lane < group.size() ? lane : 0); });
  for (Index sweep = sweeps_ - 1; sweep >= 0; --sweep) {
    pairs.partners(sweep, Ids(columns, width_after(sweep)), columns + width_after(sweep));
  }
  for (Index sweep = 1, end = 2 * width_after(0); sweep < sweeps_; ++sweep) {
    const Ids off_diagonal(columns + 2 * width_after(sweep), columns + end);
    pairs.partners(sweep, off_diagonal, columns + end);
    end += std::ssize(off_diagonal);
  }
}

void LaneEngine::sort_columns() {
  vectorised([columns = columns_.data(), keys = keys_.data(), length = length_] {
    // The last sweep may be partial. A row that rests in it lacks the odd entries, which are its partner's, and a
    // column that rests brings no new one.
    const Index appended = length / 2 - 1;
    for (Index entry = 0; entry < length; ++entry) {
      const Index* column = columns + entry * lanes;
      const bool is_appended = entry >= length - appended;
      const Index* source = is_appended ? column - appended * lanes : column;
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) {
        const bool absent = ((columns[lane] == columns[lanes + lane]) & (entry % 2 == 1)) |
                            ((source[lane] == column[lane]) & is_appended);
        keys[entry * lanes + lane] = key_of(absent ? no_column : column[lane], entry * lanes + lane);
      }
    }
  });
  network_.sort(keys_.data());
  vectorised([keys = keys_.data(), lengths = lengths_.data(), length = length_] {
    std::fill_n(lengths, lanes, 1);
    for (const double* key = keys + lanes; key < keys + length * lanes; key += lanes) {
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index column = column_in(key[lane]);
        const Index step = column == column_in(key[lane - lanes]) ? -length : 1;
        lengths[lane] += column == no_column ? 0 : step;
      }
    }
    for (Index lane = 0; lane < lanes; ++lane) lengths[lane] = std::max<Index>(lengths[lane], 0);
  });
}

void LaneEngine::compute_values() {
  const Index* columns = columns_.data();
  Index end = 2 * width_after(0);
  std::ranges::copy(rotations_->diagonal(Ids(columns, end)), values_.begin());
  for (Index sweep = 0; sweep < sweeps_; ++sweep) {
    const Index width = width_after(sweep);
    const Index appended = end - 2 * width;
    rotations_->entries(sweep, Ids(columns, width), columns + width, own_.data(), other_.data());
    if (appended > 0) {
      rotations_->entries(sweep, Ids(columns + 2 * width, appended), columns + end, &own_[2 * width],
                          &other_[2 * width]);
    }
    vectorised([values = values_.data(), own = own_.data(), other = other_.data(), width, end, appended] {
#pragma omp simd
      for (Index row = 0; row < width; ++row) {
        const double c = own[row];
        const double s = other[row];
        const double mine = values[row];
        const double theirs = values[width + row];
        values[row] = c * c * mine + s * s * theirs + 0.0;
        values[width + row] = c * -s * mine + s * c * theirs + 0.0;
      }
      for (Index start = 2 * width; start < end; start += width) {
        const double* weight = start / width % 2 == 0 ? own : other;
#pragma omp simd
        for (Index row = 0; row < width; ++row) {
          const double value = values[start + row];
          values[start + row] = weight[row] * own[start + row] * value + 0.0;
          values[start + appended + row] = weight[row] * -other[start + row] * value + 0.0;
        }
      }
    });
    end += appended;
  }
}

Index LaneEngine::count(Range rows) {
  Index entries = 0;
  IdList irregular;
  for (Index first = rows.begin; first < rows.end; first += lanes) {
    const Range group{first, std::min(first + lanes, rows.end)};
    find_columns(group);
    sort_columns();
    for (Index lane = 0; lane < group.size(); ++lane) {
      entries += lengths_[lane];
      if (lengths_[lane] == 0) irregular.push_back(first + lane);
    }
  }
  return irregular.empty() ? entries : entries + general_.count_rows(irregular);
}

void LaneEngine::fill(Range rows, SparseRows& out) {
  out.starts.assign(1, 0);
  out.resize_entries(rows.size() * length_);
  for (Index first = rows.begin; first < rows.end; first += lanes) {
    const Range group{first, std::min(first + lanes, rows.end)};
    find_columns(group);
    sort_columns();
    compute_values();
    IdList irregular;
    for (Index lane = 0; lane < group.size(); ++lane) {
      if (lengths_[lane] == 0) irregular.push_back(first + lane);
    }
    if (!irregular.empty()) general_.fill_rows(irregular, merged_);

    const Index begin = out.entries();
    for (Index lane = 0, next_merged = 0; lane < group.size(); ++lane) {
      Index* keys = out.columns.data() + out.entries();
      double* values = out.values.data() + out.entries();
      Index length = lengths_[lane];
      const double* sorted = keys_.data() + lane;
      const double* unsorted = values_.data();
#pragma GCC unroll 2
      for (Index k = 0; k < length; ++k) {
        keys[k] = std::bit_cast<Index>(sorted[k * lanes]);
        values[k] = unsorted[static_cast<std::uint16_t>(keys[k])];
      }
      if (length == 0) {
        const Range row = merged_.row(next_merged++);
        length = row.size();
        for (Index k = 0; k < length; ++k) keys[k] = std::bit_cast<Index>(key_of(merged_.columns[row.begin + k], 0));
        std::copy_n(&merged_.values[row.begin], length, values);
      }
      out.starts.push_back(out.entries() + length);
    }
    for_each_lane(out.entries() - begin,
                  [keys = out.columns.data() + begin](Index k) { keys[k] = column_in(keys[k]); });
  }
  out.resize_entries(out.entries());
}

}  // namespace qpforge
