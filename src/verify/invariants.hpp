#pragma once

#include "verify/integrity.hpp"
#include "verify/residual.hpp"

// The checks of Q that need only one look at each entry. Unlike the KKT residuals, they also cover the entries that
// multiply a zero of x.
namespace qpforge::detail::verify {

/// A summary of the dataset /eigenvalues. The sums are of the eigenvalues divided by `unit`, a power of two that keeps
/// squares from overflowing.
struct PrescribedSpectrum {
  double lowest = 0;
  double highest = 0;
  Index zeros = 0;
  double shift = 0;  ///< How far each eigenvalue of Q may be from its prescribed value.
  double unit = 1;
  Total sum;
  Total squares;
};

/// Collective. Summarises the dataset /eigenvalues, or returns nothing if the instance lacks it.
std::optional<PrescribedSpectrum> read_spectrum(Scan& scan);

/// Gathers Q's checksums, symmetry, bandwidth, lowest diagonal entry, trace and Frobenius norm during a walk.
class InvariantsOfQ final : public BlockConsumer {
 public:
  InvariantsOfQ(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, Checksums& sums)
      : scan_(scan), spectrum_(spectrum), checksums_(scan, store::matrix_q, sums) {}

  void take(const store::RowBlock& block) override;
  /// Collective. Combines the ranks' figures after the walk, and appends the checks of Q.
  void conclude(std::vector<Check>& checks);

  bool symmetric() const { return asymmetry_ == 0; }
  /// The magnitude and place of the most negative diagonal entry. The magnitude is 0 if none is negative.
  const Worst& negative_diagonal() const { return negative_diagonal_.absolute; }
  Index bandwidth() const { return bandwidth_; }
  double largest_entry() const { return largest_entry_; }

 private:
  void take_entries(const Index* rows, const Index* columns, const double* values, std::size_t count);
  void judge_spectrum(const PrescribedSpectrum& spectrum, std::vector<Check>& checks) const;

  Scan& scan_;
  const std::optional<PrescribedSpectrum>& spectrum_;
  MatrixChecksums checksums_;
  std::uint64_t asymmetry_ = 0;
  Index bandwidth_ = 0;
  double largest_entry_ = 0;
  Residual negative_diagonal_;
  Total trace_;
  Total squares_;
};

}  // namespace qpforge::detail::verify
