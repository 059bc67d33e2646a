#include "verify/suite_identity.hpp"

#include <array>

#include "store/problem_checksum.hpp"
#include "suite/identity.hpp"

namespace qpforge::detail::verify {

IdentifiedMatrix::IdentifiedMatrix(const Scan& scan, BlockConsumer& next)
    : is_needed_(suite::may_be_an_instance(scan.description())), next_(next) {}

void IdentifiedMatrix::take(const store::RowBlock& block) {
  if (is_needed_) share_ += store::nonzero_checksum(block.rows, block.columns, block.values);
  next_.take(block);
}

void identify(const Scan& scan, const Checksums& sums, const IdentifiedMatrix& q, const IdentifiedMatrix& a,
              const SuiteInstance* expected, Verification& result) {
  const store::Description& file = scan.description();
  std::array matrices{q.share(), a.share()};
  if (suite::may_be_an_instance(file)) scan.ranks().sum(matrices);
  const std::uint64_t checksum = store::problem_checksum(file, sums, matrices[0], matrices[1]);
  const SuiteInstance* found = suite::instance_in(file, checksum);
  if (found != nullptr) {
    const Check check = suite::check_identity(file, checksum, *found);
    if (check.passed) result.instance = found->name;
    // An instance with no pinned checksum is only noted, unless the caller asked for it: its file is not at fault.
    if (expected == nullptr) check.undecided ? result.notes.push_back(check.detail) : result.checks.push_back(check);
  }
  if (expected == nullptr) return;
  result.checks.push_back(suite::check_identity(file, checksum, *expected));
  if (result.instance && found != expected) result.checks.back().detail += "; it is " + *result.instance;
}

}  // namespace qpforge::detail::verify
