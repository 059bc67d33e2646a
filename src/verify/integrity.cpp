#include "verify/integrity.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "store/attributes.hpp"
#include "store/checksum.hpp"
#include "support/simd.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::verify {

MatrixChecksums::MatrixChecksums(const Scan& scan, const store::Csr& matrix, Checksums& sums)
    : matrix_(matrix), sums_(sums) {
  const Index first_offset = 0;  // indptr[0] is in no block, and RowStream has checked that it is 0.
  if (scan.ranks().is_root()) sums[matrix.indptr] += store::checksum(std::span(&first_offset, 1), 0);
}

void MatrixChecksums::take(const store::RowBlock& block) {
  sums_[matrix_.data] += store::checksum(block.values, block.first.entry);
  sums_[matrix_.indices] += store::checksum(block.columns, block.first.entry);
  sums_[matrix_.indptr] += store::checksum(block.row_ends, block.first.row + 1);
}

Index find_non_finite(Scan& scan, Index length, const VectorReader& vector, double allowed,
                      const PartObserver& observer) {
  const auto is_bad = [allowed](double entry) {
    return (std::abs(entry) <= std::numeric_limits<double>::max() ? 0 : 1) & (entry == allowed ? 0 : 1);
  };
  Index from_the_end = 0;
  support::Buffer<double> entries;
  scan.for_each_part(length, [&](Range part, Index) {
    entries.resize(part.size());
    vector(part.begin, entries);
    if (observer) observer(part.begin, entries);
    Index bad = 0;
    support::run_vectorised([is_bad, values = std::span(entries), &bad] {
      Index count = 0;
      for (const double entry : values) count += is_bad(entry);
      bad = count;
    });
    if (bad == 0 || from_the_end > 0) return;
    from_the_end = length - part.begin - (std::ranges::find_if(entries, is_bad) - entries.begin());
  });
  scan.ranks().max({&from_the_end, 1});
  return from_the_end > 0 ? length - from_the_end : -1;
}

std::string scan_vectors(Scan& scan, Checksums& sums, CastSurvey* survey) {
  using enum store::Dataset;
  for (const store::Dataset dataset : {p, b, b_lower, lb, ub, eigenvalues, x, lambda, z, ray}) {
    const auto observe = [&](Index first, std::span<const double> part) {
      sums[dataset] += store::checksum(part, first);
      if (survey != nullptr) survey->take(dataset, first, part);
    };
    const std::optional<InvalidEntry> bad = find_invalid_entry(scan, dataset, observe);
    if (!bad) continue;
    return fmt::format("entry {} of {} is {}{}", bad->index, store::path_of(dataset), bad->value,
                       bad->is_on_equality ? ", on an equality" : "");
  }
  return "";
}

std::optional<Check> judge_checksums(const store::Description& description, const Checksums& sums) {
  store::Description found = description;
  std::string changed;
  Index compared = 0;
  for (const store::Dataset dataset : store::all_datasets) {
    if (!description.has(dataset)) continue;
    found.checksums[dataset] = sums[dataset];
    if (!description.checksums[dataset]) continue;
    ++compared;
    if (description.checksums[dataset] != sums[dataset])
      changed += (changed.empty() ? "" : ", ") + std::string(store::path_of(dataset));
  }
  const bool has_overall = description.stored_overall_checksum && !description.recipe.empty();
  if (compared == 0 && !has_overall) return std::nullopt;
  if (changed.empty() && has_overall && description.stored_overall_checksum != store::overall_checksum(found)) {
    changed = "an attribute, or a dataset that was replaced";
  }
  return Check{
      .name = "checksums",
      .passed = changed.empty(),
      .detail = changed.empty() ? fmt::format("{} datasets", compared) : "changed since it was written: " + changed};
}

}  // namespace qpforge::detail::verify
