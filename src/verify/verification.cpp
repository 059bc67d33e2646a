#include "verify/verification.hpp"

#include <fmt/format.h>

#include <array>

#include "parallel/exchange.hpp"
#include "qpforge/suite.hpp"
#include "store/problem_checksum.hpp"
#include "suite/identity.hpp"
#include "verify/answer_checks.hpp"
#include "verify/convexity.hpp"
#include "verify/deep.hpp"
#include "verify/integrity.hpp"
#include "verify/place_names.hpp"
#include "verify/single_precision.hpp"

namespace qpforge::detail::verify {
namespace {

/// Adds up this rank's share of the checksum of a matrix's nonzeros, and passes the blocks on. It skips the sum if no
/// instance of the suite has the problem's sizes.
class NonzeroChecksum final : public BlockConsumer {
 public:
  NonzeroChecksum(const Scan& scan, BlockConsumer& next);
  void take(const store::RowBlock& block) override;
  void exchange() override { next_.exchange(); }
  std::uint64_t share() const { return share_; }

 private:
  bool is_needed_;
  BlockConsumer& next_;
  std::uint64_t share_ = 0;
};

NonzeroChecksum::NonzeroChecksum(const Scan& scan, BlockConsumer& next)
    : is_needed_(suite::may_be_an_instance(scan.description())), next_(next) {}

void NonzeroChecksum::take(const store::RowBlock& block) {
  if (is_needed_) share_ += store::nonzero_checksum(block.rows, block.columns, block.values);
  next_.take(block);
}

/// Collective. Adds to the result which instance of the suite the problem is, and whether it is `expected`, unless that
/// is null. `sums` must be added up over all ranks.
void identify_suite_instance(const Scan& scan, const Checksums& sums, const NonzeroChecksum& q,
                             const NonzeroChecksum& a, const SuiteInstance* expected, Verification& result) {
  const store::Description& file = scan.description();
  std::array matrices{q.share(), a.share()};
  if (suite::may_be_an_instance(file)) scan.ranks().sum(matrices);
  const std::uint64_t checksum = store::problem_checksum(file, sums, matrices[0], matrices[1]);
  const SuiteInstance* found = suite::identify_instance(file, checksum);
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

// Describes the first contradiction among the claims that shows with no look at the matrices, or returns "".
std::string find_contradiction(const store::Description& description,
                               const std::optional<PrescribedSpectrum>& spectrum) {
  const Claims claims = description.claims.value_or(Claims{});
  if (claims.rank > std::min(description.n, description.m)) {
    return fmt::format("A is {} x {}, so its rank cannot be {}", description.m, description.n, *claims.rank);
  }
  if (claims.zero_eigenvalues > description.n) {
    return fmt::format("Q has {} eigenvalues, so {} cannot be zero", description.n, *claims.zero_eigenvalues);
  }
  if (claims.status == Status::unbounded && claims.zero_eigenvalues == 0) {
    return "a problem with a positive definite Q cannot be unbounded";
  }
  if (!spectrum) return "";
  if (!(spectrum->shift >= 0)) return fmt::format("the eigenvalue shift is {}", spectrum->shift);
  if (spectrum->lowest < -spectrum->shift) return fmt::format("the eigenvalue {} is negative", spectrum->lowest);
  if (claims.zero_eigenvalues.value_or(spectrum->zeros) != spectrum->zeros) {
    return fmt::format("{} eigenvalues are zero, claimed {}", spectrum->zeros, *claims.zero_eigenvalues);
  }
  return "";
}

Verification malformed_result(std::string fault) {
  return {{{.name = "structure", .passed = false, .detail = std::move(fault)}},
          {"nothing else can be checked in a malformed instance"}};
}

// Tries to prove Q convex. At the depth `deep`, `result` already has a check "convexity" from the eigenvalues. Those
// are judged against the largest one, so they can only refute convexity.
void check_convexity(Scan& scan, const InvariantsOfQ& q, Depth depth, bool claims_an_optimum, Verification& result) {
  std::vector<Check>& checks = result.checks;
  if (depth == Depth::standard) checks.push_back({.name = "convexity"});
  const auto check = std::ranges::find(checks, "convexity", &Check::name);
  if (!check->passed) return;
  // One process takes minutes for a banded factorisation whose work is 1e12.
  const Convexity found = test_convexity(
      scan, q, depth == Depth::deep ? ConvexityEffort{.band_work = 1e12, .lanczos_entries = 0} : ConvexityEffort{});
  const bool shows_band =
      depth == Depth::deep && scan.description().n > largest_dense_spectrum && found.has_banded_factor;
  const bool is_refuted = found.outcome == Convexity::Outcome::refuted;
  if (is_refuted || (found.outcome == Convexity::Outcome::undecided && claims_an_optimum)) {
    const bool by_band = shows_band && !claims_an_optimum && found.has_banded_factor == false;
    *check = make_check(is_refuted ? Outcome::failed : Outcome::undecided,
                        by_band ? "banded factorisation" : "convexity", found.detail);
    return;
  }
  if (found.outcome != Convexity::Outcome::proven) {
    result.notes.push_back(found.detail + (check->detail.empty() ? "" : "; " + check->detail));
    checks.erase(check);
  }
  if (shows_band)
    checks.push_back({.name = "banded factorisation", .detail = "Q has a Cholesky factor, up to rounding"});
}

/// Runs all checks. Q and A are fed to a chain of consumers, so that the checksums, the invariants of Q and the cast
/// to float32 share the walks that check the answer.
Verification run_checks(Scan& scan, Depth depth, const SuiteInstance* expected) {
  const store::Description& description = scan.description();
  scan.begin_phase("verifying", 1, description.claims.value_or(Claims{}).status == Status::unbounded ? 2 : 1);
  Checksums sums;
  CastSurvey survey(description);
  if (std::string fault = scan_vectors(scan, sums, &survey); !fault.empty()) return malformed_result(std::move(fault));
  const std::optional<PrescribedSpectrum> spectrum = read_spectrum(scan);
  InvariantsOfQ invariants(scan, spectrum, sums);
  MatrixChecksums checksums_of_a(scan, store::matrix_a, sums);
  NonzeroChecksum identified_q(scan, invariants);
  NonzeroChecksum identified_a(scan, checksums_of_a);
  SurveyedMatrix q(survey, store::matrix_q, identified_q);
  SurveyedMatrix a(survey, store::matrix_a, identified_a);
  Verification answer;
  check_planted_answer(scan, depth, {&q, &a}, answer);

  Verification result{{{.name = "structure"}}, answer.notes, survey.conclude(scan.ranks())};
  scan.ranks().sum(sums.values);
  if (const auto check = judge_checksums(description, sums)) {
    result.checks.push_back(*check);
  } else {
    result.notes.emplace_back("there are no checksums, so a change that keeps all else true would go unseen");
  }
  identify_suite_instance(scan, sums, identified_q, identified_a, expected, result);
  invariants.conclude(result.checks);
  result.checks.insert(result.checks.end(), answer.checks.begin(), answer.checks.end());
  if (std::string fault = find_contradiction(description, spectrum); !fault.empty()) {
    result.checks.push_back({.name = "claims", .passed = false, .detail = std::move(fault)});
  }
  if (depth == Depth::deep) check_deeply(scan, spectrum, invariants, result);
  if (!invariants.symmetric()) return result;
  const bool claims_an_optimum = description.claims && description.claims->status == Status::optimal;
  if (depth == Depth::deep || (claims_an_optimum && !is_generated(description))) {
    check_convexity(scan, invariants, depth, claims_an_optimum, result);
  } else if (claims_an_optimum && !description.claims->zero_eigenvalues) {
    result.notes.emplace_back("rounding may have made Q slightly indefinite, and the file does not claim otherwise");
  }
  return result;
}

void name_places(const Scan& scan, std::vector<Check>& checks) {
  std::vector<Place> places(checks.size());
  std::ranges::transform(checks, places.begin(), Place::from_text, &Check::where);
  const std::vector<std::string> names = fetch_names(scan, places);
  for (std::size_t k = 0; k < checks.size(); ++k) checks[k].where_name = names[k];
}

}  // namespace

Verification verify_source(const store::Source& source, const parallel::Communicator& ranks,
                           const VerifyOptions& options) {
  Scan scan(source, ranks, options.progress);
  Verification result;
  try {
    result = run_checks(scan, options.depth, options.instance);
  } catch (const store::MalformedMatrix& error) {
    result = malformed_result(std::string(error.what()).substr(source.name().size() + 2));
  }
  name_places(scan, result.checks);
  if (options.work != nullptr) *options.work = scan.work();
  return result;
}

Verification verify_file(const std::filesystem::path& file, const parallel::Communicator& ranks,
                         const VerifyOptions& options) {
  return verify_source(*open_together(file, ranks, options.kind), ranks, options);
}

std::unique_ptr<store::Reader> open_together(const std::filesystem::path& file, const parallel::Communicator& ranks,
                                             store::FileKind kind) {
  std::unique_ptr<store::Reader> reader;
  ranks.run_together([&] { reader = std::make_unique<store::Reader>(file, kind); });
  return reader;
}

double verification_memory(Index n, Index m, Index ranks) {
  constexpr double blocks_and_hdf5 = 8 << 20;
  // The vectors are x, and a sum with its size for each variable and each row.
  const double vectors = 24 * static_cast<double>(n) + 16 * static_cast<double>(m);
  if (ranks == 1) return blocks_and_hdf5 + vectors;
  // A'λ queues 32 bytes an entry, and Ax 52 an entry and 48 a row.
  constexpr double bytes_an_item = 132;
  constexpr double bytes_a_rank = 40;
  const auto count = static_cast<double>(ranks);
  return blocks_and_hdf5 + vectors / count * (1 + 1.0 / parallel::Distribution::fewest_runs) +
         bytes_an_item * static_cast<double>(parallel::exchange_capacity(ranks)) + bytes_a_rank * count;
}

}  // namespace qpforge::detail::verify
