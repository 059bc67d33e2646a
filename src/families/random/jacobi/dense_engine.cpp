#include "families/random/jacobi/dense_engine.hpp"

namespace qpforge::detail::families {
namespace {

constexpr Index word_bits = 64;

void rotate_lanes(double* a, double* b, double cos, double sin) {
#pragma omp simd
  for (Index lane = 0; lane < DenseEngine::lanes; ++lane) {
    const double first = a[lane];
    const double second = b[lane];
    a[lane] = cos * first + sin * second;
    b[lane] = cos * second - sin * first;
  }
}

}  // namespace

DenseEngine::DenseEngine(const Rotations& rotations) : size_(rotations.plan().size) {
  const support::IdList all = support::ids_of({0, size_});
  diagonal_ = rotations.diagonal(all);
  sequence_.reserve(rotations.plan().rotations);
  support::IdList partners(size_);
  support::Numbers own(size_);
  support::Numbers other(size_);
  for (Index sweep = 0; sweep < rotations.pairs().sweeps(); ++sweep) {
    rotations.pairs().partners(sweep, all, partners.data());
    rotations.entries(sweep, all, partners.data(), own.data(), other.data());
    for (Index i = 0; i < size_; ++i) {
      if (i < partners[i]) sequence_.push_back({i, partners[i], own[i], other[i]});
    }
  }
}

std::vector<std::uint64_t> DenseEngine::pattern(Range rows) const {
  std::vector<std::uint64_t> words(size_, 0);
  for (Index k = 0; k < rows.size(); ++k) words[rows.begin + k] = 1ULL << k;
  const auto join = [&](const Rotation& r) { words[r.i] = words[r.j] = words[r.i] | words[r.j]; };
  std::for_each(sequence_.rbegin(), sequence_.rend(), join);
  std::for_each(sequence_.begin(), sequence_.end(), join);
  return words;
}

void DenseEngine::multiply_units(Index first, support::Numbers& vectors) const {
  vectors.assign(size_ * lanes, 0.0);
  for (Index lane = 0; lane < std::min(lanes, size_ - first); ++lane) vectors[(first + lane) * lanes + lane] = 1;
  support::run_vectorised([v = vectors.data(), sequence = std::span(sequence_), diagonal = std::span(diagonal_)] {
    for (auto r = sequence.rbegin(); r != sequence.rend(); ++r)
      rotate_lanes(v + r->i * lanes, v + r->j * lanes, r->cos, -r->sin);
    for (Index k = 0; k < std::ssize(diagonal) * lanes; ++k) v[k] *= diagonal[k / lanes];
    for (const Rotation& r : sequence) rotate_lanes(v + r.i * lanes, v + r.j * lanes, r.cos, r.sin);
  });
}

Index DenseEngine::count(Range rows) {
  Index entries = 0;
  for (Index first = rows.begin; first < rows.end; first += word_bits) {
    for (const std::uint64_t word : pattern({first, std::min(first + word_bits, rows.end)}))
      entries += std::popcount(word);
  }
  return entries;
}

void DenseEngine::fill(Range rows, SparseRows& out) {
  out.shape_evenly(rows.size(), size_);
  const auto at = [&](Index i, Index j) -> double& { return out.values[(i - rows.begin) * size_ + j]; };
  support::Numbers vectors;
  for (Index first = 0; first < rows.end; first += lanes) {
    multiply_units(first, vectors);
    for (Index i = first; i < std::min(first + lanes, rows.end); ++i) {
      const double* vector = vectors.data() + (i - first);
      for (Index j = std::max(i, rows.begin); j < rows.end; ++j) at(j, i) = vector[j * lanes];
      for (Index j = i + 1; j < size_ && rows.contains(i); ++j) at(i, j) = vector[j * lanes];
    }
  }

  Index kept = 0;
  for (Index first = rows.begin; first < rows.end; first += word_bits) {
    const Range group{first, std::min(first + word_bits, rows.end)};
    const std::vector<std::uint64_t> words = pattern(group);
    for (Index i = group.begin; i < group.end; ++i) {
      for (Index j = 0; j < size_; ++j) {
        if ((words[j] >> (i - first) & 1) == 0) continue;
        out.columns[kept] = j;
        out.values[kept++] = at(i, j) + 0.0;
      }
      out.starts[i - rows.begin + 1] = kept;
    }
  }
  out.resize_entries(kept);
}

}  // namespace qpforge::detail::families
