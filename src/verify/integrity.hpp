#pragma once

#include "qpforge/verify.hpp"
#include "verify/scan.hpp"
#include "verify/single_precision.hpp"

// Whether the numbers are those that were written.
namespace qpforge::detail::verify {

using Checksums = store::PerDataset<std::uint64_t>;

/// Adds this rank's share to the checksums of a matrix's three datasets.
class MatrixChecksums final : public BlockConsumer {
 public:
  MatrixChecksums(const Scan& scan, const store::Csr& matrix, Checksums& sums);
  void take(const store::RowBlock& block) override;

 private:
  store::Csr matrix_;
  Checksums& sums_;
};

/// Collective. Adds this rank's share to the checksums of all vectors, and returns the first entry that is NaN, or
/// infinite where it may not be, in words. Empty if there is none. A survey is shown this rank's share too.
std::string scan_vectors(Scan& scan, Checksums& sums, CastSurvey* survey = nullptr);

/// Collective. The first index at which `vector` is not finite and not `allowed` either, or -1.
Index first_non_finite(Scan& scan, Index length, const VectorReader& vector, double allowed = 0,
                       const PartObserver& observer = {});

/// Whether `generate` wrote it, if its checksums hold.
inline bool is_generated(const store::Description& description) {
  return !description.recipe.empty() && description.stored_overall_checksum;
}

/// Empty if the file has no checksums. `sums` are over all ranks.
std::optional<Check> judge_checksums(const store::Description& description, const Checksums& sums);

}  // namespace qpforge::detail::verify
