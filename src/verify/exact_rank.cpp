#include "verify/exact_rank.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "support/simd.hpp"

namespace qpforge::detail::verify {
namespace {

using Residue = std::uint32_t;

class EchelonForm {
 public:
  EchelonForm(Index columns, Residue prime) : columns_(columns), prime_(prime) {
    Residue power = 1;
    for (Residue& entry : powers_of_two_) entry = std::exchange(power, times(power, 2));
  }

  Index rank() const { return std::ssize(basis_); }

  void add(std::span<const Index> columns, std::span<const double> values) {
    if (rank() == columns_) return;
    row_.assign(columns_, 0);
    for (std::size_t k = 0; k < columns.size(); ++k) row_[columns[k]] = residue_of(values[k]);
    for (const auto& [pivot, entries] : basis_) {
      if (row_[pivot] != 0) add_multiple(prime_ - row_[pivot], entries, &row_[pivot]);
    }
    const auto is_nonzero = [](Residue entry) { return entry != 0; };
    const auto first = std::ranges::find_if(row_, is_nonzero);
    if (first == row_.end()) return;
    const std::span<const Residue> rest(first, std::find_if(row_.rbegin(), row_.rend(), is_nonzero).base());
    std::vector<Residue> normalised(rest.size());
    add_multiple(inverse(*first), rest, normalised.data());
    basis_.emplace_back(first - row_.begin(), std::move(normalised));
  }

 private:
  Residue times(std::uint64_t a, std::uint64_t b) const { return static_cast<Residue>(a * b % prime_); }

  Residue inverse(Residue base) const {
    Residue result = 1;
    for (Residue exponent = prime_ - 2; exponent > 0; exponent /= 2, base = times(base, base)) {
      if (exponent % 2 == 1) result = times(result, base);
    }
    return result;
  }

  // Of value * 2^1074, which is a whole number.
  Residue residue_of(double value) const {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const std::uint64_t exponent = bits >> 52 & 0x7ff;
    const std::uint64_t normal = exponent != 0 ? 1 : 0;
    const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | normal << 52;
    const Residue size = times(mantissa % prime_, powers_of_two_[exponent - normal]);
    return value < 0 ? (prime_ - size) % prime_ : size;
  }

  // Shoup's multiplication: with factor * 2^32 / prime at hand, a product is reduced without dividing.
  void add_multiple(Residue factor, std::span<const Residue> source, Residue* target) const {
    const auto scaled = static_cast<Residue>((std::uint64_t{factor} << 32) / prime_);
    support::for_each_lane(source.size(), [=, from = source.data(), prime = prime_](std::size_t k) {
      const auto reduced = [prime](Residue below_twice) {
        return std::min<Residue>(+below_twice, below_twice - prime);
      };
      const auto quotient = static_cast<Residue>(std::uint64_t{scaled} * from[k] >> 32);
      target[k] = reduced(target[k] + reduced(factor * from[k] - quotient * prime));
    });
  }

  Index columns_;
  Residue prime_;
  std::array<Residue, 2047> powers_of_two_{};
  std::vector<Residue> row_;
  /// Each row from its pivot, which is 1, to its last nonzero. It is zero at the pivots of the rows before it.
  std::vector<std::pair<Index, std::vector<Residue>>> basis_;
};

}  // namespace

bool exact_rank_is_affordable(Index rows, Index columns) {
  const double basis_entries = static_cast<double>(std::min(rows, columns) + 1) * static_cast<double>(columns);
  return basis_entries <= 4e7 && basis_entries * static_cast<double>(rows) <= 1.3e11;
}

Index exact_rank(Index columns, Index expected, const std::function<void(const RowVisitor&)>& list_rows) {
  Index rank = 0;
  for (const Residue prime : {2147483629U, 2147483587U}) {
    EchelonForm form(columns, prime);
    list_rows([&](Index, auto indices, auto values) { form.add(indices, values); });
    rank = std::max(rank, form.rank());
    if (rank >= expected) break;
  }
  return rank;
}

}  // namespace qpforge::detail::verify
