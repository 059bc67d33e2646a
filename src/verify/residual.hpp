#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <string>

#include "parallel/communicator.hpp"
#include "qpforge/verify.hpp"
#include "support/exact_sum.hpp"

namespace qpforge::detail::verify {

/// A residual counts as rounding if it is at most this multiple of the size of its terms.
inline constexpr double rounding_level = 1e-12;

/// A variable or a row of A, in one number that sorts variables first.
struct Place {
  static constexpr Index first_row = Index{1} << 61;
  static Place variable(Index j) { return {j}; }
  static Place row(Index i) { return {first_row + i}; }

  Index code = -1;

  /// Returns "variable 7" or "row 3", or "" for no place.
  std::string text() const;
  /// The inverse of text().
  static Place from_text(const std::string& text);
};

/// The largest of some numbers, and the first place that has it.
struct Worst {
  double value = 0;
  Place place;

  /// Keeps the candidate if it is the largest so far. A NaN, which overflow can produce, counts as infinite.
  void offer(double candidate, Place at);
  /// Collective. Takes the largest over all ranks.
  void combine(const parallel::Communicator& ranks);
};

/// A summary of the violations of one condition. Each violation comes with its size, which is the sum of the magnitudes
/// of the terms that make it up, and with a bound on its error.
struct Residual {
  Worst absolute;                        ///< The largest violation.
  Worst componentwise;                   ///< The largest ratio of a violation to its own size.
  double mixed = 0;                      ///< The largest ratio of a violation to 1 + its own size.
  double scale = 0;                      ///< The largest size.
  double error = 0;                      ///< A bound on the error of `absolute`.
  double componentwise_error_bound = 0;  ///< A bound on the error of `componentwise`.

  void add(double violation, double size, Place at, double violation_error = 0) {
    scale = std::max(scale, size);
    error = std::max(error, violation_error);
    if (!(violation <= absolute.value)) absolute.offer(violation, at);
    if (!(violation <= componentwise.value * size) && violation != 0) componentwise.offer(violation / size, at);
    if (violation > mixed * (1 + size)) mixed = violation / (1 + size);
    if (violation_error > componentwise_error_bound * size) componentwise_error_bound = violation_error / size;
  }
  /// Adds the violations at consecutive places, more quickly than add() would.
  void add_all(const double* violations, const double* sizes, const double* errors, Index count, Place first);
  /// Collective. Takes the largest of each figure over all ranks.
  void combine(const parallel::Communicator& ranks);
  void lose_error_bound() { error = componentwise_error_bound = std::numeric_limits<double>::infinity(); }
  /// The normwise relative residual: the largest violation divided by the largest size.
  double relative() const;
};

/// Tests whether a figure that is known only to within `error` is at most `limit`. A NaN fails.
Outcome compare(double figure, double error, double limit);

/// How strictly residuals are judged.
struct Strictness {
  bool exact = false;  ///< Every residual must be 0.
  /// Each entry is compared with its own terms, so that a small row of a badly scaled instance cannot hide behind a
  /// large one.
  bool componentwise = false;
};

/// Makes the check that a residual is at rounding level, or 0 if `strictness` is exact.
Check judge(std::string name, const Residual& residual, Strictness strictness);
Check make_check(Outcome outcome, std::string name, std::string detail);

/// A sum of products with no rounding, and the size of its terms.
class Total {
 public:
  void add(double term) {
    sum_.add(term);
    size_ += std::abs(term);
  }
  void add_product(double a, double b) {
    add(a * b);
    // A factor of 0 or 1 leaves no rounding error. The two come at random, so one test covers both.
    if (a * a != a) sum_.add(std::fma(a, b, -a * b));
  }
  void subtract(const Total& other);
  /// Adds the terms more quickly than add() would, and overwrites them.
  void add_all(std::span<double> terms);
  /// Adds a[k] · b[k] for each entry of b, more quickly than add_product() would.
  void add_products(const double* a, std::span<const double> b);
  /// Collective. Adds up the sums of all ranks.
  void combine(const parallel::Communicator& ranks);
  /// The sum as one double, or NaN after an overflow.
  double value() const;
  double size() const { return size_; }

 private:
  support::ExactSum sum_;
  double size_ = 0;
};

/// Returns part / whole, but 0 if part is 0, and infinity if either has overflowed.
double safe_ratio(double part, double whole);

}  // namespace qpforge::detail::verify
