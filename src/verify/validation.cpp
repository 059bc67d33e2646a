#include "verify/validation.hpp"

#include <fmt/format.h>

#include "store/lengths.hpp"
#include "store/loading.hpp"
#include "store/memory_source.hpp"
#include "support/memory.hpp"
#include "support/simd.hpp"
#include "support/symmetrisation.hpp"
#include "support/units.hpp"
#include "verify/instance_source.hpp"
#include "verify/integrity.hpp"
#include "verify/symmetry.hpp"

namespace qpforge::detail::verify {
namespace {

struct SymmetryHash final : BlockConsumer {
  void take(const store::RowBlock& block) override {
    support::run_vectorised([rows = block.rows, columns = block.columns, values = block.values, this] {
      std::uint64_t sum = 0;
      for (std::size_t k = 0; k < values.size(); ++k) sum += antisymmetric_hash(rows[k], columns[k], values[k]);
      total += sum;
    });
  }

  std::uint64_t total = 0;
};

void require_valid_vectors(Scan& scan, const ProblemObservers& observers) {
  using enum store::Dataset;
  const store::Source& source = scan.source();
  for (const store::Dataset vector : {p, b, b_lower, lb, ub, eigenvalues}) {
    const auto observe = [&](Index first, std::span<const double> part) {
      if (observers.vectors) observers.vectors(vector, first, part);
    };
    const std::optional<InvalidEntry> bad = find_invalid_entry(scan, vector, observe);
    if (!bad) continue;
    const double absent = bad->is_on_equality ? 0 : store::absent_side(vector);
    throw InputError(fmt::format("{}: {}[{}] is {}, but must be finite{}{}", source.name(), store::path_of(vector),
                                 bad->index, bad->value, absent != 0 ? fmt::format(" or {}", absent) : "",
                                 bad->is_on_equality ? " on an equality" : ""));
  }
}

store::Description without_checksums_of_q(store::Description description) {
  for (const store::Dataset dataset : {store::matrix_q.data, store::matrix_q.indices, store::matrix_q.indptr})
    description.checksums[dataset].reset();
  description.stored_overall_checksum.reset();
  return description;
}

/// A view of another source, with a Q in memory in place of that source's own.
class SourceWithOtherQ final : public store::MemorySource {
 public:
  SourceWithOtherQ(const store::Source& rest, support::SparseRows q)
      : MemorySource(rest.name(), without_checksums_of_q(rest.description())), rest_(rest), q_(std::move(q)) {
    add(store::matrix_q, q_);
  }

  void read(store::Dataset dataset, Index first, std::span<double> part) const override {
    dataset == store::Dataset::q_data ? MemorySource::read(dataset, first, part) : rest_.read(dataset, first, part);
  }
  void read(store::Dataset dataset, Index first, std::span<Index> part) const override {
    const bool is_of_q = dataset == store::Dataset::q_indices || dataset == store::Dataset::q_indptr;
    is_of_q ? MemorySource::read(dataset, first, part) : rest_.read(dataset, first, part);
  }
  Names names() const override { return rest_.names(); }

 private:
  const store::Source& rest_;
  support::SparseRows q_;
};

void require_memory_to_symmetrise(const store::Source& source, const parallel::Communicator& ranks) {
  // Q takes 16 bytes an entry and 8 a row. Entries whose transposes are missing need a list and a second copy.
  const double needed = 48 * static_cast<double>(store::entry_count(source, store::matrix_q)) +
                        24 * static_cast<double>(source.description().n);
  if (needed < 1e6) return;  // Asking the system takes longer than averaging.
  const double available = support::available_memory(ranks.ranks_on_this_node());
  if (needed <= available) return;
  throw InputError(fmt::format(
      "{}: Q is not symmetric to the bit, and too large to average with its transpose: that needs {} of memory in each "
      "process, and {} is available. Store both triangles of (Q + Q') / 2; 'qpforge verify' names a pair that differs",
      source.name(), support::format_bytes(needed), support::format_bytes(available)));
}

}  // namespace

std::optional<InvalidEntry> find_invalid_entry(Scan& scan, store::Dataset vector, const PartObserver& observer) {
  const Index length = scan.description().lengths[vector].value_or(0);
  if (length == 0) return std::nullopt;
  const double absent = store::absent_side(vector);
  Index bad = find_non_finite(scan, length, scan.vector(vector), absent, observer);
  const Index equalities = vector == store::Dataset::b ? scan.description().equalities : 0;
  if (bad < 0 && equalities > 0) bad = find_non_finite(scan, equalities, scan.vector(vector));
  // On the equalities, b_lower may hold anything.
  if (bad >= 0 && vector == store::Dataset::b_lower) bad = find_non_finite(scan, length, scan.lower_sides(), absent);
  if (bad < 0) return std::nullopt;
  InvalidEntry entry{.index = bad, .value = 0, .is_on_equality = bad < equalities};
  scan.ranks().run_together([&] { scan.source().read(vector, bad, std::span(&entry.value, 1)); });
  return entry;
}

bool check_structure(Scan& scan, const ProblemObservers& observers) {
  require_valid_vectors(scan, observers);
  SymmetryHash hashes;
  scan.walk(store::matrix_q, {&hashes, observers.q});
  scan.walk(store::matrix_a, {observers.a});
  scan.ranks().sum({&hashes.total, 1});
  return hashes.total == 0;
}

SymmetricProblem symmetrise(const store::Source& source, const parallel::Communicator& ranks) {
  SymmetricProblem result;
  ranks.run_together([&] {
    require_memory_to_symmetrise(source, ranks);
    support::SparseRows q = store::load_rows(source, store::matrix_q);
    const std::optional<std::string> warning = support::symmetrise(q, [&](const support::AsymmetricPair& pair) {
      return fmt::format("{0}: Q is not symmetric: Q[{1}, {2}] is {3}, but Q[{2}, {1}] is {4}", source.name(), pair.row,
                         pair.column, pair.value, pair.mirror);
    });
    if (warning) result.warnings.push_back(source.name() + ": " + *warning);
    result.source = std::make_shared<SourceWithOtherQ>(source, std::move(q));
  });
  return result;
}

SymmetricProblem validate_problem(const store::Source& source) {
  const parallel::Communicator alone;
  Scan scan(source, alone);
  if (!check_structure(scan)) return symmetrise(source);
  return {.source = {&source, [](const store::Source*) {}}};
}

std::vector<std::string> validate_problem(Problem& problem, const std::string& name) {
  const std::unique_ptr<store::Source> view = source_of(problem, nullptr, name);
  const SymmetricProblem valid = validate_problem(*view);
  if (!valid.warnings.empty()) store::load_matrix(*valid.source, store::matrix_q, problem.Q);
  return valid.warnings;
}

}  // namespace qpforge::detail::verify
