#include "verify/invariants.hpp"

#include <fmt/format.h>

#include <limits>

#include "support/simd.hpp"
#include "verify/symmetry.hpp"

namespace qpforge::detail::verify {
namespace {

// At most this many terms are summed in floating point. The partial sums are added exactly, so the error does not grow
// with the problem.
constexpr std::size_t longest_rounded_sum = 1024;

template <class Kernel>
void for_each_short_span(Scan& scan, const VectorReader& vector, Kernel kernel) {
  support::Buffer<double> values;
  scan.for_each_part(scan.description().n, [&](Range part, Index) {
    values.resize(part.size());
    vector(part.begin, values);
    for (std::size_t first = 0; first < values.size(); first += longest_rounded_sum) {
      support::run_vectorised([&] { kernel({&values[first], std::min(longest_rounded_sum, values.size() - first)}); });
    }
  });
}

Check compare_invariant(const char* name, double found, double expected, double size, double allowance, double unit) {
  const double error = std::abs(found - expected);
  const bool passed = error <= allowance + rounding_level * size;
  return {name, passed, error * unit, safe_ratio(error, size),
          passed ? "" : fmt::format("Q gives {}, the eigenvalues {}", found * unit, expected * unit)};
}

}  // namespace

std::optional<PrescribedSpectrum> read_spectrum(Scan& scan) {
  const store::Description& description = scan.description();
  const VectorReader eigenvalues = scan.vector(store::Dataset::eigenvalues);
  if (!eigenvalues) return std::nullopt;
  PrescribedSpectrum spectrum;
  std::array extremes{std::numeric_limits<double>::lowest(), std::numeric_limits<double>::lowest()};
  for_each_short_span(scan, eigenvalues, [&](std::span<const double> values) {
    double negated_lowest = extremes[0];
    double highest = extremes[1];
    Index zeros = 0;
#pragma omp simd reduction(max : negated_lowest, highest) reduction(+ : zeros)
    for (std::size_t k = 0; k < values.size(); ++k) {
      negated_lowest = -values[k] > negated_lowest ? -values[k] : negated_lowest;
      highest = values[k] > highest ? values[k] : highest;
      zeros += values[k] == 0 ? 1 : 0;
    }
    extremes = {negated_lowest, highest};
    spectrum.zeros += zeros;
  });
  scan.ranks().max(extremes);
  scan.ranks().sum({&spectrum.zeros, 1});
  spectrum.lowest = -extremes[0];
  spectrum.highest = extremes[1];
  const double largest = std::max(extremes[0], extremes[1]);
  if (std::isnormal(largest)) spectrum.unit = std::ldexp(1.0, std::ilogb(largest));
  spectrum.shift = description.claims.value_or(Claims{}).eigenvalue_shift.value_or(rounding_level * largest);

  for_each_short_span(scan, eigenvalues, [&spectrum, per_unit = 1 / spectrum.unit](std::span<const double> values) {
    double sum = 0;
    double squares = 0;
#pragma omp simd reduction(+ : sum, squares)
    for (std::size_t k = 0; k < values.size(); ++k) {
      sum += values[k] * per_unit;
      squares += values[k] * per_unit * (values[k] * per_unit);
    }
    spectrum.sum.add(sum);
    spectrum.squares.add(squares);
  });
  spectrum.sum.combine(scan.ranks());
  spectrum.squares.combine(scan.ranks());
  return spectrum;
}

void InvariantsOfQ::take(const store::RowBlock& block) {
  checksums_.take(block);
  for (std::size_t first = 0; first < block.values.size(); first += longest_rounded_sum) {
    take_entries(&block.rows[first], &block.columns[first], &block.values[first],
                 std::min(longest_rounded_sum, block.values.size() - first));
  }
}

void InvariantsOfQ::take_entries(const Index* rows, const Index* columns, const double* values, std::size_t count) {
  double lowest_diagonal = 0;
  support::run_vectorised([=, this, per_unit = spectrum_ ? 1 / spectrum_->unit : 0, &lowest_diagonal] {
    std::uint64_t asymmetry = 0;
    for (std::size_t k = 0; k < count; ++k) asymmetry += antisymmetric_hash(rows[k], columns[k], values[k]);
    Index bandwidth = bandwidth_;
    double largest = largest_entry_;
    double lowest = 0;
    double trace = 0;
    double squares = 0;
#pragma omp simd reduction(+ : trace, squares) reduction(max : bandwidth, largest) reduction(min : lowest)
    for (std::size_t k = 0; k < count; ++k) {
      const double value = values[k];
      const Index distance = std::abs(rows[k] - columns[k]);
      const double diagonal = distance == 0 ? value : 0;
      bandwidth = distance > bandwidth ? distance : bandwidth;
      largest = std::abs(value) > largest ? std::abs(value) : largest;
      lowest = diagonal < lowest ? diagonal : lowest;
      trace += diagonal * per_unit;
      squares += value * per_unit * (value * per_unit);
    }
    asymmetry_ += asymmetry;
    bandwidth_ = bandwidth;
    largest_entry_ = largest;
    lowest_diagonal = lowest;
    trace_.add(trace);
    squares_.add(squares);
  });
  for (std::size_t k = 0; lowest_diagonal < 0 && k < count; ++k) {
    if (rows[k] == columns[k] && values[k] < 0) negative_diagonal_.absolute.offer(-values[k], Place::variable(rows[k]));
  }
}

void InvariantsOfQ::conclude(std::vector<Check>& checks) {
  const parallel::Communicator& ranks = scan_.ranks();
  ranks.sum({&asymmetry_, 1});
  ranks.max({&bandwidth_, 1});
  ranks.max({&largest_entry_, 1});
  negative_diagonal_.combine(ranks);
  negative_diagonal_.scale = largest_entry_;
  trace_.combine(ranks);
  squares_.combine(ranks);

  checks.push_back({.name = "symmetry", .passed = symmetric(), .detail = symmetric() ? "" : locate_asymmetry(scan_)});
  checks.push_back(judge("diagonal sign", negative_diagonal_, {}));
  if (spectrum_) judge_spectrum(*spectrum_, checks);
  if (const auto claimed = scan_.description().claims.value_or(Claims{}).bandwidth) {
    checks.push_back({.name = "bandwidth",
                      .passed = bandwidth_ <= *claimed,
                      .detail = fmt::format("{}, claimed at most {}", bandwidth_, *claimed)});
  }
}

// If each of n eigenvalues moves by at most s, their sum moves by at most n s and their norm by at most √n s.
void InvariantsOfQ::judge_spectrum(const PrescribedSpectrum& spectrum, std::vector<Check>& checks) const {
  const auto n = static_cast<double>(scan_.description().n);
  const double shift = spectrum.shift / spectrum.unit;
  const double norm = std::sqrt(spectrum.squares.value());
  checks.push_back(
      compare_invariant("trace", trace_.value(), spectrum.sum.value(), spectrum.sum.size(), n * shift, spectrum.unit));
  checks.push_back(compare_invariant("Frobenius norm", std::sqrt(squares_.value()), norm, norm, std::sqrt(n) * shift,
                                     spectrum.unit));
}

}  // namespace qpforge::detail::verify
