// The family `shape`: shape-constrained regression. The fit is monotone for k = 1, and convex for k = 2.
//
//     minimise ½‖x - data‖²   subject to   Δᵏx ≥ 0
//
// The planted fit is a spline of degree k - 1, so all rows are active except those at its knots. Over a stretch of L
// rows between two knots, the multipliers form a bump of height about (L/8)ᵏ/10, plus noise. Stationarity gives
// data = x + (Δᵏ)ᵀλ, and that k-th difference of the bump is as small as the noise.
//
// Such a spline grows like the k-th power of its length, and would soon need more digits than a double has, so a large
// instance consists of many independent curves. Along a sequence the curves rise and fall, and a part of each stretch,
// which grows and shrinks, becomes inactive.
#include <algorithm>
#include <numeric>

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {
namespace {

class Shape final : public Formulas<Shape> {
 public:
  explicit Shape(const Request& request)
      : order_(request.count("order")),
        curves_(support::quotient_up(request.n(), request.count("curve-points"))),
        points_(nearest_quotient(request.n(), curves_, order_ + 3)),
        rows_(points_ - order_),
        offsets_(request.stream(1)),
        noise_(request.stream(2)),
        noise_size_(random::portable::power_of_two(-order_)),
        drift_(request.drift()) {
    for (Index k = 0; k < order_; ++k) {
      stencil_.insert(stencil_.begin(), 0);
      for (Index e = 0; e <= k; ++e) stencil_[e] -= stencil_[e + 1];
    }
    integrate(place_knots(request));

    traits_.add_variables("fit", {{"curve", curves_}, {"point", points_}});
    traits_.add_rows("differences", {{"curve", curves_}, {"point", rows_}});
    traits_.has_b_lower = traits_.is_sum_of_squares = true;
    traits_.longest_row = static_cast<double>(order_ + 1);
    traits_.nnz_q = static_cast<double>(traits_.n());
    traits_.nnz_a = static_cast<double>(traits_.m()) * traits_.longest_row;
    const Magnitude fit =
        Magnitude::of(spline_) + Magnitude{1.5, 0x1p-4} + (drift_.is_on() ? Magnitude{0.25, quantum} : Magnitude{});
    const Magnitude multiplier{std::ranges::max(bumps_) + 1, quantum};
    traits_.largest_x = fit.largest;
    traits_.sums = {fit.times(1 / noise_size_), fit + multiplier.times(1 / noise_size_)};
    traits_.claims = {
        .primal_unique = true, .dual_unique = true, .bandwidth = 0, .zero_eigenvalues = 0, .rank = traits_.m()};
  }

  using Formulas::bounds, Formulas::z;  // No variable has a bound.
  support::Numbers x_at(support::Ids variables) const override {
    return evaluate_by_runs(variables, [this](Index j, Index count, double* x) {
      const Index curve = j / points_;
      const Index on_curve = std::min(count, points_ - j % points_);
      const double offset = offsets_.signed_real(curve, 4);
      const double rise = on_grid(drift_.wave(curve) / 4, quantum);
      const double* spline = &spline_[j % points_];
      for (Index k = 0; k < on_curve; ++k) x[k] = spline[k] + offset + rise;
      return on_curve;
    });
  }
  void q_row(Index j, Entries& out) const { out.add(j, 1); }
  Repeats q_repeats(Index) const { return {traits_.n()}; }

  Repeats a_repeats(Index i) const { return {rows_ - i % rows_}; }
  void a_row(Index i, Entries& out) const {
    const Index first = i + i / rows_ * order_;
    for (Index k = 0; k <= order_; ++k) out.add(first + k, stencil_[k]);
  }
  Sides sides(Index i, double ax) const {
    const bool is_released = drift_.is_on() && ax == 0 && bumps_[i % rows_] == 0;
    return {.lower = is_released ? -noise_size_ / 16 : 0};
  }
  support::Numbers lambda_at(support::Ids rows) const override {
    return evaluate_by_runs(rows, [this](Index i, Index count, double* lambda) {
      const Index on_curve = std::min(count, rows_ - i % rows_);
      fill_multipliers(i, on_curve, lambda);
      return on_curve;
    });
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_by_runs(variables, [this](Index j, Index count, double* sums) {
      constexpr Index most_points = 256;
      const Index point = j % points_;
      const Index points = std::min({count, points_ - point, most_points});
      // This array holds the multipliers of the rows from point - order on, and 0 for rows that the curve lacks.
      double lambda[most_points + highest_order];
      const Range rows{std::max<Index>(0, point - order_), std::min<Index>(rows_, point + points)};
      std::fill_n(lambda, points + order_, 0.0);
      fill_multipliers(j / points_ * rows_ + rows.begin, rows.size(), lambda + (rows.begin - point + order_));
      std::fill_n(sums, points, 0.0);
      for (Index k = 0; k <= order_; ++k) {
        const double weight = stencil_[k];
        const double* term = lambda + order_ - k;
        for (Index e = 0; e < points; ++e) sums[e] += weight * term[e];
      }
      return points;
    });
  }

  static constexpr Index highest_order = 4;

 private:
  static constexpr double quantum = 0x1p-20;

  /// Fills the multipliers of `count` rows that belong to one curve.
  void fill_multipliers(Index first, Index count, double* lambda) const {
    const double* bump = &bumps_[first % rows_];
    const random::Stream noise = noise_;
    const double size = noise_size_;
#pragma omp simd
    for (Index k = 0; k < count; ++k) {
      const double multiplier = -quantum - on_grid(bump[k] + size * noise.uniform(first + k), quantum);
      lambda[k] = bump[k] == 0 ? 0 : multiplier;
    }
  }

  /// Sets the bumps, and returns the spline's k-th differences: whole numbers at the knots, and 0 elsewhere.
  std::vector<double> place_knots(const Request& request) {
    const random::Stream draws = request.stream(0);
    const Index stretches = nearest_quotient(rows_ + 1, request.count("stretch-length") + 1, 2);
    const Index jitter = Index{rows_} / stretches / 4;
    std::vector<double> differences(rows_, 0.0);
    bumps_.assign(rows_, 0.0);
    for (Index stretch = 1, left = -1; stretch <= stretches; ++stretch) {
      Index right = stretch * (rows_ + 1) / stretches - 1;
      if (stretch < stretches) {
        right += draws.below(2 * stretch, 2 * jitter + 1) - jitter;
        differences[right] = static_cast<double>(1 + draws.below(2 * stretch + 1, 3));
      }
      left += drift_.round_dithered(drift_.wave(stretch) * static_cast<double>(right - left - 1) / 2, stretch);
      for (Index i = left + 1; i < right; ++i) {
        const double root = static_cast<double>((i - left) * (right - i)) / static_cast<double>(2 * (right - left));
        bumps_[i] = 0.1;
        for (Index k = 0; k < order_; ++k) bumps_[i] *= root;
      }
      left = right;
    }
    return differences;
  }

  /// Sets the spline from its k-th differences, scaled to a height from 2 to 4. Each running sum is shifted to be 0 in
  /// the middle of the curve, which saves digits.
  void integrate(std::vector<double> values) {
    for (Index k = 0; k < order_; ++k) {
      values.insert(values.begin(), 0);
      std::partial_sum(values.begin(), values.end(), values.begin());
      const double middle = values[values.size() / 2];
      for (double& value : values) value -= middle;
    }
    const double scale = 2 / power_of_two_at_most(Magnitude::of(values).largest);
    for (const double value : values) spline_.push_back(scale * value);
  }

  Index order_;
  Index curves_;
  support::Divisor points_;  ///< The number of variables in one curve.
  support::Divisor rows_;    ///< The number of rows in one curve.
  random::Stream offsets_;
  random::Stream noise_;
  double noise_size_;
  Drift drift_;
  std::vector<double> stencil_{1};  ///< The coefficients of Δᵏ.
  std::vector<double> spline_;
  std::vector<double> bumps_;  ///< The magnitude of each row's multiplier in a curve, before the noise.
};

}  // namespace

FamilyKind shape_family() {
  return structured<Shape>("shape", "least squares under k-th differences >= 0: monotone, convex and beyond",
                           {{"order",
                             "K",
                             "the order of the differences: 1 is monotone, and 2 is convex",
                             {1, Shape::highest_order, true},
                             {1, 2, 2, 3, 3}},
                            refinable({"stretch-length",
                                       "L",
                                       "the approximate number of active rows between two knots",
                                       {1, 1e6, true},
                                       {8, 16, 128, 128, 1000}},
                                      [](double n, const Request&) { return n / 8; }),
                            refinable({"curve-points",
                                       "P",
                                       "the largest number of points in one curve; a larger n gives several curves",
                                       {10, 1e6, true},
                                       {1e4, 1e4, 1e4, 1e4, 1e4}},
                                      [](double n, const Request&) { return n; })});
}

}  // namespace qpforge::detail::families
