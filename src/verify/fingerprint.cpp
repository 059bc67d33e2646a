#include "verify/fingerprint.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "support/simd.hpp"

namespace qpforge::detail::verify {
namespace {

__extension__ using WideSum = __int128;

constexpr std::uint64_t mersenne_prime = (1ULL << 61) - 1;
constexpr std::uint64_t low_half = 0xffffffff;
constexpr int finest_grid = -1074;

// The hash of an index. It has 29 bits and is never zero, so that every entry counts in the fingerprint.
constexpr std::int32_t index_factor(Index index) {
  const std::uint64_t spread = static_cast<std::uint64_t>(index) * 0x9e3779b97f4a7c15;
  return static_cast<std::int32_t>((spread ^ spread >> 32) * 0xd6e8feb86659fd93 >> 35 | 1);
}

struct Slice {
  WideSum sum;     // The sum of the parts that were taken, times their factors, in units of 2^grid.
  double largest;  // The largest magnitude among what is left of the terms.
};

// Takes from each term the nearest multiple of 2^grid, which must be at most 2^51 such units, and sums these times the
// factors. Integers that wrap give the sum's low 64 bits. Doubles, which err by far less than 2^63, give the high bits.
Slice take_slice(std::span<double> terms, const std::int32_t* factors, int grid) {
  std::uint64_t low_bits = 0;
  double estimate = 0;
  double largest = 0;
  support::run_vectorised([=, anchor = std::ldexp(0x1.8p52, grid), &low_bits, &estimate, &largest] {
    std::uint64_t wrapped = 0;
    double rounded = 0;
    double most = 0;
    double* const term = terms.data();
#pragma omp simd reduction(+ : wrapped, rounded) reduction(max : most)
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const double anchored = anchor + term[k];
      const std::uint64_t steps = std::bit_cast<std::uint64_t>(anchored) - std::bit_cast<std::uint64_t>(anchor);
      wrapped += steps * static_cast<std::uint32_t>(factors[k]);
      rounded += (anchored - anchor) * factors[k];
      term[k] -= anchored - anchor;
      most = std::abs(term[k]) > most ? std::abs(term[k]) : most;
    }
    low_bits = wrapped;
    estimate = rounded;
    largest = most;
  });
  const auto near = static_cast<WideSum>(std::ldexp(estimate, -grid));
  return {near + static_cast<std::int64_t>(low_bits - static_cast<std::uint64_t>(near)), largest};
}

std::uint64_t residue_of(WideSum number) {
  return static_cast<std::uint64_t>(number % mersenne_prime + mersenne_prime);
}

}  // namespace

void Fingerprint::add_batch(const Index* indices, std::span<double> terms) {
  std::array<std::int32_t, batch> factors;
  double largest = 0;
  support::run_vectorised([indices, terms, factor = factors.data(), &largest] {
    double most = 0;
    const double* const term = terms.data();
#pragma omp simd reduction(max : most)
    for (std::size_t k = 0; k < terms.size(); ++k) {
      factor[k] = index_factor(indices[k]);
      most = std::abs(term[k]) > most ? std::abs(term[k]) : most;
    }
    largest = most;
  });
  overflowed_ |= largest > 0x1p960;
  while (largest > 0 && !overflowed_) {
    const int grid = std::max(std::ilogb(largest) - 50, finest_grid);
    const Slice slice = take_slice(terms, factors.data(), grid);
    // Since 2^61 is 1 modulo the prime, exponents count modulo 61.
    residue_ = residue_of((WideSum{residue_of(slice.sum)} << (grid - finest_grid) % 61) + residue_);
    largest = slice.largest;
  }
}

void Fingerprint::add(Index first, std::span<const double> terms) {
  std::array<Index, batch> indices;
  std::array<double, batch> copies;
  for (std::size_t begin = 0; begin < terms.size(); begin += batch) {
    const std::size_t count = std::min(batch, terms.size() - begin);
    std::iota(indices.begin(), indices.begin() + count, first + static_cast<Index>(begin));
    std::copy_n(&terms[begin], count, copies.begin());
    add_batch(indices.data(), {copies.data(), count});
  }
}

void Fingerprint::add_at(const Index* indices, std::span<double> terms) {
  for (std::size_t begin = 0; begin < terms.size(); begin += batch) {
    add_batch(indices + begin, terms.subspan(begin, std::min(batch, terms.size() - begin)));
  }
}

bool Fingerprint::is_zero(const parallel::Communicator& ranks) const {
  std::array<std::uint64_t, 3> parts{residue_ & low_half, residue_ >> 32, overflowed_ ? 1U : 0U};
  ranks.sum(parts);
  return ((WideSum{parts[1]} << 32) + parts[0]) % mersenne_prime == 0 && parts[2] == 0;
}

void FingerprintedProduct::take(const store::RowBlock& block) {
  if (block.values.empty()) return;
  terms_.resize(block.values.size());
  const auto multiply = [block, weights = weights_.for_block(block), terms = terms_.data()](std::size_t k) {
    terms[k] = weights[block.rows[k] - block.first.row] * block.values[k];
  };
  scan_.watch_rounding([&] { support::for_each_lane(terms_.size(), multiply); });
  sum_.add_at(block.columns.data(), terms_);
}

}  // namespace qpforge::detail::verify
