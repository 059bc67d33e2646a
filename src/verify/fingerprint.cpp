#include "verify/fingerprint.hpp"

#include <bit>

#include "support/simd.hpp"

namespace qpforge::detail::verify {
namespace {

constexpr std::uint64_t mersenne_prime = (1ULL << 61) - 1;
constexpr std::uint64_t low_half = 0xffffffff;

// Of value * 2^1074. As 2^61 is 1, a power of two rotates 61 bits, and negation flips them.
constexpr std::uint64_t mersenne_residue(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t biased = bits >> 52 & 0x7ff;
  const std::uint64_t normal = biased != 0 ? 1 : 0;
  const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | normal << 52;
  const std::uint64_t exponent = biased - normal;
  const std::uint64_t turn = exponent - 61 * (exponent * 17190 >> 20);  // Modulo 61, for exponents below 2^11.
  const std::uint64_t negative = 0 - (bits >> 63);
  return ((mantissa << turn | mantissa >> (61 - turn)) ^ negative) & mersenne_prime;
}

// 29 bits, and never zero, so that one wrong entry cannot hide.
constexpr std::uint64_t index_factor(Index index) {
  const std::uint64_t spread = static_cast<std::uint64_t>(index) * 0x9e3779b97f4a7c15;
  return (spread ^ spread >> 32) * 0xd6e8feb86659fd93 >> 35 | 1;
}

std::uint64_t join_halves(std::uint64_t low, std::uint64_t high) {
  __extension__ using Wide = unsigned __int128;
  return static_cast<std::uint64_t>(((Wide{high} << 32) + low) % mersenne_prime);
}

}  // namespace

template <class IndexAt, class TermAt>
void Fingerprint::add_terms(std::size_t count, IndexAt index_at, TermAt term_at) {
  support::vectorised([=, this] {
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    for (std::size_t k = 0; k < count; ++k) {
      const std::uint64_t residue = mersenne_residue(term_at(k));
      const std::uint64_t factor = index_factor(index_at(k));
      const std::uint64_t upper = (residue >> 32) * factor;
      const std::uint64_t product = (residue & low_half) * factor + (upper << 32 & mersenne_prime) + (upper >> 29);
      low += product & low_half;
      high += product >> 32;
    }
    residue_ = join_halves(low + residue_, high);
  });
}

void Fingerprint::add(Index first, std::span<const double> terms) {
  add_terms(
      terms.size(), [first](std::size_t k) { return first + static_cast<Index>(k); },
      [terms](std::size_t k) { return terms[k]; });
}

void Fingerprint::add(std::span<const ColumnTerm> terms) {
  add_terms(
      terms.size(), [terms](std::size_t k) { return terms[k].index; },
      [terms](std::size_t k) { return terms[k].value; });
}

bool Fingerprint::is_zero(const parallel::Communicator& ranks) const {
  std::array halves{residue_ & low_half, residue_ >> 32};
  ranks.sum(halves);
  return join_halves(halves[0], halves[1]) == 0;
}

}  // namespace qpforge::detail::verify
