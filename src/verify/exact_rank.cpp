#include "verify/exact_rank.hpp"

#include <algorithm>

#include "support/simd.hpp"
#include "verify/sparse_elimination.hpp"
#include "verify/symmetry.hpp"

namespace qpforge::detail::verify {
namespace {

/// A row echelon form, built by dense elimination of one row at a time.
class EchelonForm {
 public:
  EchelonForm(Index columns, const PrimeField& field) : columns_(columns), field_(field) {}

  Index rank() const { return std::ssize(basis_); }

  void add(const ResidueRow& row) {
    if (rank() == columns_) return;
    row_.assign(columns_, 0);
    for (const auto& [column, value] : row) row_[column] = value;
    for (const auto& [pivot, entries] : basis_) {
      if (row_[pivot] != 0) add_multiple(field_.prime() - row_[pivot], entries, &row_[pivot]);
    }
    const auto is_nonzero = [](Residue entry) { return entry != 0; };
    const auto first = std::ranges::find_if(row_, is_nonzero);
    if (first == row_.end()) return;
    const std::span<const Residue> rest(first, std::find_if(row_.rbegin(), row_.rend(), is_nonzero).base());
    std::vector<Residue> normalised(rest.size());
    add_multiple(field_.inverse(*first), rest, normalised.data());
    basis_.emplace_back(first - row_.begin(), std::move(normalised));
  }

 private:
  void add_multiple(Residue factor, std::span<const Residue> source, Residue* target) const {
    support::for_each_lane(source.size(), [target, from = source.data(), multiple = ModularMultiplier(factor, field_)](
                                              std::size_t k) { target[k] = multiple.added_to(target[k], from[k]); });
  }

  Index columns_;
  const PrimeField& field_;
  std::vector<Residue> row_;
  /// The pivot column of each independent row, and the row's entries from that pivot, which is 1, to its last nonzero.
  /// A row is zero at the pivots of the rows before it.
  std::vector<std::pair<Index, std::vector<Residue>>> basis_;
};

bool fits_dense_elimination(Index rows, Index columns) {
  const double basis_entries = static_cast<double>(std::min(rows, columns) + 1) * static_cast<double>(columns);
  return basis_entries <= 4e7 && basis_entries * static_cast<double>(rows) <= 1.3e11;
}

bool fits_sparse_elimination(MatrixSize size) { return size.rows + size.columns + size.entries <= 5'000'000; }

ResidueRow residues_of(std::span<const Index> columns, std::span<const double> values, const PrimeField& field) {
  ResidueRow row;
  row.reserve(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (const Residue value = field.residue_of(values[k]); value != 0)
      row.push_back({static_cast<std::int32_t>(columns[k]), value});
  }
  return row;
}

std::optional<Index> compute_rank_modulo(const PrimeField& field, MatrixSize size,
                                         const std::function<void(const RowVisitor&)>& list_rows) {
  if (!fits_sparse_elimination(size)) {
    EchelonForm form(size.columns, field);
    list_rows([&](Index, auto columns, auto values) { form.add(residues_of(columns, values, field)); });
    return form.rank();
  }
  std::vector<ResidueRow> rows;
  list_rows([&](Index, auto columns, auto values) { rows.push_back(residues_of(columns, values, field)); });
  const Remainder rest = eliminate_while_sparse(std::move(rows), size.columns, field);
  if (!fits_dense_elimination(std::ssize(rest.rows), rest.columns)) return std::nullopt;
  EchelonForm form(rest.columns, field);
  for (const ResidueRow& row : rest.rows) form.add(row);
  return rest.pivots + form.rank();
}

/// Picks a prime between 2^30 and 2^31 by a hash.
Residue prime_from(std::uint64_t hash) {
  const auto is_prime = [](Residue odd) {
    for (Residue divisor = 3; divisor * divisor <= odd; divisor += 2) {
      if (odd % divisor == 0) return false;
    }
    return true;
  };
  auto candidate = static_cast<Residue>(hash >> 34 | 1U << 30 | 1U);
  while (!is_prime(candidate)) candidate -= 2;
  return candidate;
}

}  // namespace

bool may_afford_exact_rank(MatrixSize size) {
  return fits_sparse_elimination(size) || fits_dense_elimination(size.rows, size.columns);
}

std::optional<Index> exact_rank(MatrixSize size, Index expected,
                                const std::function<void(const RowVisitor&)>& list_rows) {
  if (!may_afford_exact_rank(size)) return std::nullopt;
  const std::optional<Index> first = compute_rank_modulo(PrimeField(2147483629U), size, list_rows);
  if (!first || *first >= expected) return first;
  // The second prime depends on the matrix, so that no matrix can be built to suit it.
  std::uint64_t hash = 0;
  list_rows([&](Index, auto, auto values) {
    for (const double value : values) hash = scramble(hash + std::bit_cast<std::uint64_t>(value) + 1);
  });
  return std::max(first, compute_rank_modulo(PrimeField(prime_from(hash)), size, list_rows));
}

}  // namespace qpforge::detail::verify
