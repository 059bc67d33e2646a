#include "verify/rank_checks.hpp"

#include <fmt/format.h>

#include "verify/exact_rank.hpp"
#include "verify/on_the_root.hpp"

namespace qpforge::detail::verify {
namespace {

struct NonzeroCount final : BlockConsumer {
  void take(const store::RowBlock& block) override {
    count += std::ssize(block.values) - std::ranges::count(block.values, 0.0);
  }

  Index count = 0;
};

Index rank_of_diagonal_q(Scan& scan) {
  NonzeroCount nonzeros;
  scan.begin_phase("counting zeros", 1, 0);
  scan.walk(store::matrix_q, {&nonzeros});
  scan.ranks().sum({&nonzeros.count, 1});
  return nonzeros.count;
}

/// Collective. Returns the exact rank of Q or A, or -1 if that is too costly to compute.
Index rank_of(const Scan& scan, const store::Csr& matrix, Index expected) {
  const store::Source& source = scan.source();
  const MatrixSize size{store::row_count(source, matrix), scan.description().n, store::entry_count(source, matrix)};
  return decide_on_the_root(scan, [&] {
    return exact_rank(size, expected, [&](const RowVisitor& add) { for_each_whole_row(source, matrix, add); })
        .value_or(-1);
  });
}

Check judge_count(const char* name, Index found, std::optional<Index> claimed) {
  const bool passed = found == claimed.value_or(found);
  return {.name = name,
          .passed = passed,
          .detail = passed ? fmt::format("{}", found) : fmt::format("{}, claimed {}", found, *claimed)};
}

}  // namespace

/// Collective. Tests the claim `zero_eigenvalues`, if there is one, by the exact rank of Q, which must be symmetric.
/// Appends a check or a note.
void check_zero_eigenvalues(Scan& scan, const InvariantsOfQ& q, Verification& result) {
  const std::optional<Index> claimed = scan.description().claims.value_or(Claims{}).zero_eigenvalues;
  if (!claimed) return;
  const Index n = scan.description().n;
  const Index rank = q.bandwidth() == 0 ? rank_of_diagonal_q(scan) : rank_of(scan, store::matrix_q, n - *claimed);
  if (rank < 0) {
    result.notes.emplace_back("Q is too large for its zero eigenvalues to be counted");
  } else {
    result.checks.push_back(judge_count("zero eigenvalues", n - rank, claimed));
  }
}

/// Collective. Computes the exact rank of A, and compares it with any claim. Appends a check or a note.
void check_rank_of_a(const Scan& scan, Verification& result) {
  const store::Description& description = scan.description();
  const std::optional<Index> claimed = description.claims.value_or(Claims{}).rank;
  const Index rank = rank_of(scan, store::matrix_a, claimed.value_or(std::min(description.m, description.n)));
  if (rank < 0) {
    result.notes.emplace_back("A is too large for its rank to be computed");
  } else {
    result.checks.push_back(judge_count("rank of A", rank, claimed));
  }
}

}  // namespace qpforge::detail::verify
