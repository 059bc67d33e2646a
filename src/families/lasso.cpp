// The weighted lasso, min ½‖Xβ - y‖² + Σ wⱼ|βⱼ|, as a quadratic program:
//
//     minimise ½rᵀr + wᵀt   subject to   Xβ - r = y,   β - t ≤ 0,   -β - t ≤ 0
//
// The features come in levels, like words of a text: a column of level l has 2ˡ⁺¹ entries, and each level covers each
// sample once, so the counts follow a power law. The columns of a group share a pattern and nearly their values.
// The residual r is noise. A coefficient in use has the weight |Xⱼᵀr|, and any other a little more.
// Along a sequence features come into use and go out of it.
#include <algorithm>

#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

class Lasso final : public Structure {
 public:
  explicit Lasso(const Request& request)
      : group_(std::clamp<Index>(request.n() / 4, 1, request.count("group-size"))),
        support_(request.real("support")),
        values_(request, 0),
        reduced_costs_(request, 2),
        noise_(request.stream(3)),
        coefficients_(request.stream(4)),
        drift_(request.drift()) {
    const Index longest = request.count("longest-column");
    // The fewest samples that give n variables or more.
    for (Index step = Index{1} << 40; step > 0; step /= 2) {
      if (samples_ + step + 2 * level_starts(samples_ + step, longest).back() < request.n()) samples_ += step;
    }
    starts_ = level_starts(++samples_, longest);
    features_ = starts_.back();
    for (Index level = 0; level < levels(); ++level) orders_.emplace_back(samples_, request.stream(5 + level));

    traits_.add_variables("coefficients", {{"feature", features_}});
    traits_.add_variables("magnitudes", {{"feature", features_}});
    traits_.add_variables("residuals", {{"sample", samples_}});
    traits_.add_rows("fit", {{"sample", samples_}});
    traits_.add_rows("above", {{"feature", features_}});
    traits_.add_rows("below", {{"feature", features_}});
    traits_.equalities = samples_;
    traits_.longest_row = static_cast<double>(levels() * group_ + 1);
    traits_.nnz_q = static_cast<double>(samples_);
    traits_.nnz_a = traits_.nnz_q * traits_.longest_row + 4 * static_cast<double>(features_);
    traits_.relative_cost = 8;
    traits_.largest_x = 12;
    const Magnitude term = values_.magnitude() * Magnitude{12, 0x1p-6};
    traits_.sums = {term.times(traits_.longest_row + 2),
                    term.times(2 * static_cast<double>(longest)) + reduced_costs_.magnitude().times(2)};
    traits_.claims = {.dual_unique = true, .bandwidth = 0, .zero_eigenvalues = 2 * features_, .rank = traits_.m()};
  }

  double x(Index j) const override {
    if (j >= 2 * features_) return residual(j - 2 * features_);
    const Index feature = j < features_ ? j : j - features_;
    const double slope = is_chosen(feature) ? gradient(feature) : 0;
    if (slope == 0) return 0;
    const double size =
        on_grid((8 - 2 * drift_.wave(feature)) * std::abs(coefficients_.signed_real(2 * feature + 1, 8)), 0x1p-6);
    return j < features_ && slope > 0 ? -size : size;
  }
  void q_row(Index j, SparseRows& out) const override {
    if (j >= 2 * features_) out.add(j, 1);
  }

  void a_row(Index i, SparseRows& out) const override {
    if (i >= samples_) {
      const Index feature = (i - samples_) % features_;
      out.add(feature, i - samples_ < features_ ? 1 : -1);
      return out.add(features_ + feature, -1);
    }
    for (Index level = 0; level < levels(); ++level) {
      const Index first = starts_[level] + (orders_[level].forward(i) >> (level + 1)) * group_;
      for (Index member = 0; member < group_; ++member) out.add(first + member, entry(i, level, member));
    }
    out.add(2 * features_ + i, -1);
  }
  Sides sides(Index, double) const override { return {.upper = 0}; }
  double lambda(Index i) const override {
    if (i < samples_) return residual(i);
    const Index feature = (i - samples_) % features_;
    const double slope = gradient(feature);
    return std::max(0.0, i - samples_ < features_ ? -slope : slope) + excess(feature, slope);
  }
  double a_transposed_lambda(Index j) const override {
    if (j < features_) return 0;  // The two rows of a feature cancel its gradient.
    if (j >= 2 * features_) return -residual(j - 2 * features_);
    const double slope = gradient(j - features_);
    return -std::abs(slope) - 2 * excess(j - features_, slope);
  }

 private:
  /// The first feature of each level, and then their number.
  std::vector<Index> level_starts(Index samples, Index longest) const {
    std::vector<Index> starts{0};
    for (Index count = 2; count <= std::clamp<Index>(samples, 2, longest); count *= 2)
      starts.push_back(starts.back() + group_ * support::quotient_up(samples, count));
    return starts;
  }
  Index levels() const { return std::ssize(starts_) - 1; }
  double entry(Index sample, Index level, Index member) const {
    const Index place = sample * levels() + level;
    return values_(place, place * group_ + member);
  }
  double residual(Index sample) const {
    return on_grid(4 * (noise_.uniform(2 * sample) - noise_.uniform(2 * sample + 1)), 0x1p-6);
  }
  /// Xⱼᵀr.
  double gradient(Index feature) const {
    const Index level = std::ranges::upper_bound(starts_, feature) - starts_.begin() - 1;
    const Index group = (feature - starts_[level]) / group_;
    const Index member = (feature - starts_[level]) % group_;
    support::IdList samples = support::ids_of({group << (level + 1), std::min((group + 1) << (level + 1), samples_)});
    orders_[level].inverse(samples, samples.data());
    double sum = 0;
    for (const Index sample : samples) sum += entry(sample, level, member) * residual(sample);
    return sum;
  }
  bool is_chosen(Index feature) const { return coefficients_.uniform(2 * feature + drift_.redraw(feature)) < support_; }
  /// Half of what the weight has over |Xⱼᵀr|.
  double excess(Index feature, double slope) const {
    return is_chosen(feature) && slope != 0 ? 0 : reduced_costs_(feature);
  }

  Index group_;
  double support_;
  CorrelatedDraws values_;
  ReducedCosts reduced_costs_;
  random::Stream noise_;
  random::Stream coefficients_;
  Drift drift_;
  Index samples_ = 1;
  Index features_;
  std::vector<Index> starts_;
  std::vector<random::Permutation> orders_;  ///< For each level: consecutive images share their features.
};

}  // namespace

FamilyKind lasso_family() {
  return structured<Lasso>(
      "lasso", "sparse regression with correlated features; Q is singular",
      {{"group-size", "G", "features that share a pattern", {1, 8, true}, {1, 2, 2, 4, 4}},
       {"longest-column", "N", "samples of the commonest features, at most", {2, 4096, true}, {16, 64, 256, 256, 256}},
       correlation_parameter({0, 0.5, 0.9, 0.99, 0.9999}),
       support_parameter({0.05, 0.05, 0.1, 0.15, 0.22}),
       threshold_parameter({0, 1, 2, 4, 8})});
}

}  // namespace qpforge::detail::families
