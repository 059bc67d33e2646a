#include "verify/fingerprint.hpp"

#include <array>
#include <bit>

namespace qpforge::detail::verify {
namespace {

__extension__ using Wide = unsigned __int128;

constexpr std::uint64_t mersenne_prime = (1ULL << 61) - 1;
constexpr std::uint64_t low_half = 0xffffffff;

// The doubles of one sign and exponent. Times 2^1074, each is its mantissa times plus or minus a power of two.
struct Binade {
  std::uint64_t bits_less_mantissa;
  std::uint64_t power;  // Modulo the prime, times 8.
};

const Binade* binades_by_top_bits() {
  static const auto binades = [] {
    std::array<Binade, 1 << 12> table{};
    for (std::uint64_t top = 0; top < table.size(); ++top) {
      const std::uint64_t biased = top & 0x7ff;
      const std::uint64_t normal = biased != 0 ? 1 : 0;
      const std::uint64_t power = 1ULL << (biased - normal) % 61;
      table[top] = {(top - normal) << 52, (top == biased ? power : mersenne_prime - power) << 3};
    }
    return table;
  }();
  return binades.data();
}

// Of value * 2^1074, and below 2^62. As 2^61 is 1, the bits of a product from there on count from the bottom again.
std::uint64_t mersenne_residue(double value, const Binade* binades) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const Binade& binade = binades[bits >> 52];
  const Wide product = Wide{bits - binade.bits_less_mantissa} * binade.power;
  return static_cast<std::uint64_t>(product >> 64) + (static_cast<std::uint64_t>(product) >> 3);
}

// 29 bits, and never zero, so that one wrong entry cannot hide.
constexpr std::uint64_t index_factor(Index index) {
  const std::uint64_t spread = static_cast<std::uint64_t>(index) * 0x9e3779b97f4a7c15;
  return (spread ^ spread >> 32) * 0xd6e8feb86659fd93 >> 35 | 1;
}

}  // namespace

// Scalar: AVX2 takes seven steps for a product of 64 bits.
template <class IndexAt, class TermAt>
void Fingerprint::add_terms(std::size_t count, IndexAt index_at, TermAt term_at) {
  const Binade* const binades = binades_by_top_bits();
  Wide sum = residue_;
  for (std::size_t k = 0; k < count; ++k)
    sum += Wide{mersenne_residue(term_at(k), binades)} * index_factor(index_at(k));
  residue_ = static_cast<std::uint64_t>(sum % mersenne_prime);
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
  return ((Wide{halves[1]} << 32) + halves[0]) % mersenne_prime == 0;
}

}  // namespace qpforge::detail::verify
