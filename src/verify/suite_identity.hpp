#pragma once

#include "qpforge/suite.hpp"
#include "verify/integrity.hpp"

namespace qpforge::detail::verify {

/// Adds up this rank's share of the checksum of a matrix's nonzeros, and passes the blocks on. It skips the sum if no
/// instance of the suite has the problem's sizes.
class IdentifiedMatrix final : public BlockConsumer {
 public:
  IdentifiedMatrix(const Scan& scan, BlockConsumer& next);
  void take(const store::RowBlock& block) override;
  void exchange() override { next_.exchange(); }
  std::uint64_t share() const { return share_; }

 private:
  bool is_needed_;
  BlockConsumer& next_;
  std::uint64_t share_ = 0;
};

/// Collective. Adds to the result which instance of the suite the problem is, and whether it is `expected`, unless that
/// is null. `sums` must be added up over all ranks.
void identify(const Scan& scan, const Checksums& sums, const IdentifiedMatrix& q, const IdentifiedMatrix& a,
              const SuiteInstance* expected, Verification& result);

}  // namespace qpforge::detail::verify
