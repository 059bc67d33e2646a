#pragma once

#include "qpforge/verify.hpp"
#include "verify/scan.hpp"
#include "verify/single_precision.hpp"

// Checks that the numbers of an instance are finite, and are those that were written.
namespace qpforge::detail::verify {

using Checksums = store::PerDataset<std::uint64_t>;

/// Adds the blocks that this rank walks to the checksums of a matrix's three datasets.
class MatrixChecksums final : public BlockConsumer {
 public:
  MatrixChecksums(const Scan& scan, const store::Csr& matrix, Checksums& sums);
  void take(const store::RowBlock& block) override;

 private:
  store::Csr matrix_;
  Checksums& sums_;
};

/// Collective. Adds this rank's share of all vectors to the checksums, and shows it to `survey` unless that is null.
/// Returns a message about the first entry that is NaN, or infinite where it may not be, or "" if there is none.
std::string scan_vectors(Scan& scan, Checksums& sums, CastSurvey* survey = nullptr);

/// Collective. Returns the first index at which `vector` is neither finite nor equal to `allowed`, or -1.
Index find_non_finite(Scan& scan, Index length, const VectorReader& vector, double allowed = 0,
                      const PartObserver& observer = {});

/// Whether `generate` wrote the instance. That says nothing of its numbers unless the checksums hold too.
inline bool is_generated(const store::Description& description) {
  return !description.recipe.empty() && description.stored_overall_checksum;
}

/// Compares `sums`, which must be added up over all ranks, with the stored checksums. Returns nothing if the file has
/// none.
std::optional<Check> judge_checksums(const store::Description& description, const Checksums& sums);

}  // namespace qpforge::detail::verify
