#pragma once

#include "verify/integrity.hpp"
#include "verify/residual.hpp"

// What can be told of Q from one look at each entry, whether or not it ever meets a nonzero of x.
namespace qpforge::detail::verify {

/// Of /eigenvalues. The sums are in units of `unit`, a power of two that keeps squares from overflowing.
struct PrescribedSpectrum {
  double lowest = 0;
  double highest = 0;
  Index zeros = 0;
  double shift = 0;  ///< How far each eigenvalue of Q may be from its prescribed value.
  double unit = 1;
  Total sum;
  Total squares;
};

/// Collective. Empty without /eigenvalues.
std::optional<PrescribedSpectrum> read_spectrum(Scan& scan);

class InvariantsOfQ final : public BlockConsumer {
 public:
  InvariantsOfQ(Scan& scan, const std::optional<PrescribedSpectrum>& spectrum, Checksums& sums)
      : scan_(scan), spectrum_(spectrum), checksums_(scan, store::matrix_q, sums) {}

  void take(const store::RowBlock& block) override;
  /// Collective, after the walk. Appends its checks.
  void conclude(std::vector<Check>& checks);

  bool symmetric() const { return asymmetry_ == 0; }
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
