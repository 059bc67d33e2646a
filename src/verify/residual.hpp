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

/// What counts as rounding, as a share of the terms of a sum.
inline constexpr double rounding_level = 1e-12;

/// A variable or a row of A, in one number that sorts variables first.
struct Place {
  static constexpr Index first_row = Index{1} << 61;
  static Place variable(Index j) { return {j}; }
  static Place row(Index i) { return {first_row + i}; }

  Index code = -1;

  /// "variable 7", "row 3", or nothing.
  std::string text() const;
  /// The inverse of text().
  static Place from_text(const std::string& text);
};

/// The largest of some numbers, and the first place that has it.
struct Worst {
  double value = 0;
  Place place;

  /// A NaN, which overflow can produce, counts as infinite.
  void offer(double candidate, Place at);
  /// Collective.
  void combine(const parallel::Communicator& ranks);
};

/// The violations of one condition, each with the size of the terms that make it up, and a bound on its error.
struct Residual {
  Worst absolute;
  Worst own_share;         ///< A violation over its own size.
  double mixed_share = 0;  ///< The largest violation over 1 + its own size.
  double scale = 0;        ///< The largest size.
  double error = 0;        ///< The error of `absolute`.
  double share_error = 0;  ///< The error of `own_share`.

  void add(double violation, double size, Place at, double violation_error = 0) {
    scale = std::max(scale, size);
    error = std::max(error, violation_error);
    if (!(violation <= absolute.value)) absolute.offer(violation, at);
    if (!(violation <= own_share.value * size) && violation != 0) own_share.offer(violation / size, at);
    if (violation > mixed_share * (1 + size)) mixed_share = violation / (1 + size);
    if (violation_error > share_error * size) share_error = violation_error / size;
  }
  /// At consecutive places. Quicker than one by one.
  void add_all(const double* violations, const double* sizes, const double* errors, Index count, Place first);
  /// Collective.
  void combine(const parallel::Communicator& ranks);
  void lose_error_bound() { error = share_error = std::numeric_limits<double>::infinity(); }
  /// The largest violation over the largest size.
  double relative() const;
};

/// Whether a figure that is known only to within `error` is at most `limit`. A NaN is not.
Outcome compare(double figure, double error, double limit);

/// How strictly residuals are judged.
struct Strictness {
  bool exact = false;
  /// Each entry is held to its own terms, so that a small row of a badly scaled instance cannot hide behind a large
  /// one.
  bool each_by_its_own_size = false;
};

Check judge(std::string name, const Residual& residual, Strictness strictness);
Check check_with(Outcome outcome, std::string name, std::string detail);

/// A sum of products with no rounding, and the size of its terms.
class Total {
 public:
  void add(double term) {
    sum_.add(term);
    size_ += std::abs(term);
  }
  void add_product(double a, double b) {
    add(a * b);
    // One test for both 0 and 1, which leave no rounding error and come at random.
    if (a * a != a) sum_.add(std::fma(a, b, -a * b));
  }
  void subtract(const Total& other);
  /// Quicker than one by one. It overwrites the terms.
  void add_all(std::span<double> terms);
  /// Of a[k] and b[k], for each entry of b. Quicker than one by one.
  void add_products(const double* a, std::span<const double> b);
  /// Collective.
  void combine(const parallel::Communicator& ranks);
  /// NaN after an overflow.
  double value() const;
  double size() const { return size_; }

 private:
  support::ExactSum sum_;
  double size_ = 0;
};

/// part / whole, but 0 if part is 0, and infinite if either has overflowed.
double share(double part, double whole);

}  // namespace qpforge::detail::verify
