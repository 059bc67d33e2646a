// The weighted lasso, min ½‖Xβ - y‖² + Σ wⱼ|βⱼ|, as a quadratic program:
//
//     minimise ½rᵀr + wᵀt   subject to   Xβ - r = y,   β - t ≤ 0,   -β - t ≤ 0
//
// The features come in levels, like words of a text: a column of level l has 2ˡ⁺¹ entries, and each level covers each
// sample once, so the counts follow a power law. The columns of a group share a pattern and nearly their values.
// The residual r is noise. A coefficient in use has the weight |Xⱼᵀr|, and any other a little more.
// Along a sequence features come into use and go out of it.
#include <algorithm>
#include <utility>

#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

class Lasso final : public Formulas<Lasso> {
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

  support::Numbers x_at(support::Ids variables) const override {
    support::Numbers x =
        each_of(variables, [this](Index j) { return j < 2 * features_ ? 0 : residual(j - 2 * features_); });
    support::IdList places(variables.size());
    support::IdList chosen(variables.size());
    std::size_t count = 0;
    for (Index k = 0; k < std::ssize(variables); ++k) {
      if (variables[k] >= 2 * features_) continue;
      places[count] = k;
      chosen[count] = variables[k] < features_ ? variables[k] : variables[k] - features_;
      count += is_chosen(chosen[count]) ? 1 : 0;
    }
    chosen.resize(count);
    const support::Numbers slopes = gradient_signs(chosen);
    for (std::size_t k = 0; k < count; ++k) {
      const double size =
          on_grid((8 - 2 * drift_.wave(chosen[k])) * std::abs(coefficients_.signed_real(2 * chosen[k] + 1, 8)), 0x1p-6);
      x[places[k]] = (variables[places[k]] < features_ ? -slopes[k] : std::abs(slopes[k])) * size + 0.0;
    }
    return x;
  }
  void q_row(Index j, Entries& out) const {
    if (j >= 2 * features_) out.add(j, 1);
  }

  void a_row(Index i, Entries& out) const {
    if (i >= samples_) {
      const bool is_above = i - samples_ < features_;
      const Index feature = i - samples_ - (is_above ? 0 : features_);
      out.add(feature, is_above ? 1 : -1);
      return out.add(features_ + feature, -1);
    }
    for (Index level = 0; level < levels(); ++level) {
      const Index first = starts_[level] + (orders_[level].forward(i) >> (level + 1)) * group_;
      const Index place = i * levels() + level;
      const double shared = values_.shared(place);
      for (Index member = 0; member < group_; ++member)
        out.add(first + member, shared + values_.own(place * group_ + member));
    }
    out.add(2 * features_ + i, -1);
  }
  Sides sides(Index, double) const { return {.upper = 0}; }
  support::Numbers lambda_at(support::Ids rows) const override {
    support::Numbers lambda(rows.size(), 0.0);
    support::add_within(
        rows, {0, samples_}, [this](support::Ids samples) { return residuals(samples, 1); }, lambda);
    for (const Index first : {samples_, samples_ + features_}) {
      const auto of_rows = [&](support::Ids features) {
        return of_gradients(features, [sign = first == samples_ ? -1.0 : 1.0](double slope, double excess) {
          return std::max(0.0, sign * slope) + excess;
        });
      };
      support::add_within(rows, {first, first + features_}, of_rows, lambda);
    }
    return lambda;
  }
  /// The two rows of a feature cancel its gradient, so a coefficient has 0.
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    support::Numbers sums(variables.size(), 0.0);
    const auto of_magnitudes = [this](support::Ids features) {
      return of_gradients(features, [](double slope, double excess) { return -std::abs(slope) - 2 * excess; });
    };
    support::add_within(variables, {features_, 2 * features_}, of_magnitudes, sums);
    support::add_within(
        variables, {2 * features_, traits_.n()}, [this](support::Ids samples) { return residuals(samples, -1); }, sums);
    return sums;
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
  double residual(Index sample) const {
    return on_grid(4 * (noise_.uniform(2 * sample) - noise_.uniform(2 * sample + 1)), 0x1p-6);
  }
  support::Numbers residuals(support::Ids samples, double sign) const {
    return each_of(samples, [this, sign](Index sample) { return sign * residual(sample); });
  }
  bool is_chosen(Index feature) const { return coefficients_.uniform(2 * feature + drift_.redraw(feature)) < support_; }

  /// Xⱼᵀr, for features that are counted from the start of their level. Neighbours in one group share most of the work.
  support::Numbers gradients_in(Index level, support::Ids features) const {
    constexpr Index cached_entries = 1024;
    support::Numbers sums(features.size());
    std::vector<Range> columns(features.size());
    support::IdList samples(cached_entries + (2 << level));
    for (std::size_t first = 0, last = 0; first < features.size(); first = last) {
      Range column;
      for (Index before = -1; last < features.size(); columns[last++] = column) {
        const Index group = features[last] / group_;
        if (group == std::exchange(before, group)) continue;
        if (column.end >= cached_entries) break;
        column.begin = column.end;
        for (Index image = group << (level + 1), end = std::min(image + (2 << level), samples_); image < end; ++image)
          samples[column.end++] = image;
      }
      const support::Ids listed(samples.data(), column.end);
      orders_[level].inverse(listed, samples.data());
      const support::Numbers noise = support::map_ids(listed, [this](Index sample) { return residual(sample); });
      const support::Numbers shared = support::map_ids(
          listed, [this, level, count = levels()](Index sample) { return values_.shared(sample * count + level); });
      for (std::size_t k = first; k < last; ++k) {
        const Index offset = level * group_ + features[k] % group_;
        double sum = 0;
        for (Index e = columns[k].begin; e < columns[k].end; ++e)
          sum += (shared[e] + values_.own(samples[e] * levels() * group_ + offset)) * noise[e];
        sums[k] = sum;
      }
    }
    return sums;
  }
  support::Numbers gradients(support::Ids features) const {
    support::Numbers sums(features.size(), 0.0);
    if (features.empty()) return sums;
    const auto [least, most] = std::ranges::minmax(features);
    for (Index level = 0; level < levels() && starts_[level] <= most; ++level) {
      const auto of_level = [&](support::Ids ids) { return gradients_in(level, ids); };
      if (least < starts_[level + 1])
        support::add_within(features, {starts_[level], starts_[level + 1]}, of_level, sums);
    }
    return sums;
  }
  /// function(Xⱼᵀr, half of what the weight has over its magnitude) of each feature.
  template <class Function>
  support::Numbers of_gradients(support::Ids features, Function function) const {
    support::Numbers values = gradients(features);
    support::for_each_lane(values.size(), [=, this, value = values.data()](std::size_t k) {
      const double cost = reduced_costs_(features[k]);
      value[k] = function(value[k], (is_chosen(features[k]) & (value[k] != 0)) ? 0 : cost);
    });
    return values;
  }
  /// Each row of a column asks for its sign, and finding it takes the whole column. So the signs of the last features,
  /// which have the longest columns, are kept.
  support::Numbers gradient_signs(support::Ids features) const {
    constexpr Index most_kept = 1 << 25;
    constexpr std::int8_t unknown = 2;
    kept_signs_.resize(std::min(features_, most_kept), unknown);
    const Index first_kept = features_ - std::ssize(kept_signs_);
    support::Numbers signs(features.size());
    support::IdList wanted;
    for (std::size_t k = 0; k < features.size(); ++k) {
      signs[k] = features[k] < first_kept ? unknown : kept_signs_[features[k] - first_kept];
      if (signs[k] == unknown) wanted.push_back(features[k]);
    }
    const support::Numbers found = gradients(wanted);
    for (std::size_t k = 0, next = 0; next < found.size(); ++k) {
      if (signs[k] != unknown) continue;
      const double slope = found[next++];
      signs[k] = (slope > 0 ? 1 : 0) - (slope < 0 ? 1 : 0);
      if (features[k] >= first_kept) kept_signs_[features[k] - first_kept] = static_cast<std::int8_t>(signs[k]);
    }
    return signs;
  }

  support::Divisor group_;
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
  mutable std::vector<std::int8_t> kept_signs_;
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
