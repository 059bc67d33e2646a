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
    support::Numbers x(variables.size(), 0.0);
    support::add_within(
        variables, {2 * features_, traits_.n()}, [this](support::Ids samples) { return residuals(samples); }, x);
    if (support::all_within(variables, {2 * features_, traits_.n()})) return x;
    support::IdList features =
        support::map_ids(variables, [count = features_](Index j) { return j < count ? j : j - count; });
    const support::IdList places = chosen_among(features);
    for (std::size_t k = 0; k < places.size(); ++k) features[k] = features[places[k]];
    features.resize(places.size());
    const support::Numbers slopes = gradient_signs(features);
    const random::Words sizes = coefficients_.bits(features, 2, 1);
    for (std::size_t k = 0; k < places.size(); ++k) {
      const double size =
          on_grid((8 - 2 * drift_.wave(features[k])) * std::abs(random::as_signed_real(sizes[k], 8)), 0x1p-6);
      x[places[k]] = (variables[places[k]] < features_ ? -slopes[k] : std::abs(slopes[k])) * size + 0.0;
    }
    return x;
  }
  void q_row(Index j, Entries& out) const {
    if (j >= 2 * features_) out.add(j, 1);
  }

  void a_row(Index i, Entries& out) const {
    const bool is_above = i - samples_ < features_;
    const Index feature = i - samples_ - (is_above ? 0 : features_);
    out.add(feature, is_above ? 1 : -1);
    out.add(features_ + feature, -1);
  }
  Index a_rows(support::Ids rows, SparseRows* out) const override {
    if (rows.empty() || rows[0] >= samples_) return Formulas::a_rows(rows, out);
    const auto length = static_cast<Index>(traits_.longest_row);
    if (out == nullptr) return std::ssize(rows) * length;
    out->shape_evenly(std::ssize(rows), length);
    for (Index level = 0; level < levels(); ++level) {
      const support::IdList images = orders_[level].forward(rows);
      const support::Numbers shared = values_.shared(rows, levels(), level);
      for (Index member = 0; member < group_; ++member) {
        const support::Numbers values = entries(shared, rows, level, member);
        for (Index k = 0, e = level * group_ + member; k < std::ssize(rows); ++k, e += length) {
          out->columns[e] = starts_[level] + (images[k] >> (level + 1)) * group_ + member;
          out->values[e] = values[k];
        }
      }
    }
    for (Index k = 0; k < std::ssize(rows); ++k) {
      out->columns[(k + 1) * length - 1] = 2 * features_ + rows[k];
      out->values[(k + 1) * length - 1] = -1;
    }
    return out->entries();
  }
  Sides sides(Index, double) const { return {.upper = 0}; }
  support::Numbers lambda_at(support::Ids rows) const override {
    support::Numbers lambda(rows.size(), 0.0);
    support::add_within(
        rows, {0, samples_}, [this](support::Ids samples) { return residuals(samples); }, lambda);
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
        variables, {2 * features_, traits_.n()},
        [this](support::Ids samples) { return mapped(residuals(samples), std::negate<>()); }, sums);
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
  support::Numbers entries(const support::Numbers& shared, support::Ids samples, Index level, Index member) const {
    return values_.entries(shared, samples, levels() * group_, level * group_ + member);
  }
  support::Numbers residuals(support::Ids samples) const {
    support::Numbers noise(samples.size());
    const random::Words ones = noise_.bits(samples, 2);
    const random::Words others = noise_.bits(samples, 2, 1);
    support::for_each_lane(noise.size(), [one = ones.data(), other = others.data(), out = noise.data()](std::size_t k) {
      out[k] = on_grid(4 * (random::as_uniform(one[k]) - random::as_uniform(other[k])), 0x1p-6);
    });
    return noise;
  }
  /// The places of those in use. Numbers past the last feature are not.
  support::IdList chosen_among(support::Ids features) const {
    const random::Words chances = drift_.redrawn(coefficients_, features);
    return places_where(std::ssize(features), [=, share = support_, end = features_, chance = chances.data()](Index k) {
      return (random::as_uniform(chance[k]) < share) & (features[k] < end);
    });
  }

  /// Xⱼᵀr of every member of some groups of one level, by group and then member.
  void group_gradients(Index level, support::Ids groups, double* out) const {
    const Index length = 2 << level;
    support::IdList samples(groups.size() * length);
    support::for_each_lane(std::ssize(samples), [=, last = samples_ - 1, image = samples.data()](Index e) {
      image[e] = std::min(groups[e >> (level + 1)] * length + (e & (length - 1)), last);
    });
    orders_[level].inverse(samples, samples.data());
    const support::Numbers noise = residuals(samples);
    const support::Numbers shared = values_.shared(samples, levels(), level);
    for (Index member = 0; member < group_; ++member) {
      const support::Numbers values = entries(shared, samples, level, member);
      for (Index k = 0; k < std::ssize(groups); ++k) {
        const Index end = k * length + std::min(length, samples_ - groups[k] * length);
        double sum = 0;
        for (Index e = k * length; e < end; ++e) sum += values[e] * noise[e];
        out[k * group_ + member] = sum;
      }
    }
  }
  /// For features that are counted from the start of their level. Neighbours in one group share the work.
  support::Numbers gradients_in(Index level, support::Ids features) const {
    support::IdList groups(features.size());
    support::IdList places(features.size());
    Index count = 0;
    for (Index k = 0, before = -1; k < std::ssize(features); ++k) {
      const Index group = features[k] / group_;
      count += group != std::exchange(before, group) ? 1 : 0;
      groups[count - 1] = group;
      places[k] = features[k] + (count - 1 - group) * group_;
    }
    support::Numbers all(count * group_);
    const Index step = std::max(1, 256 >> level);  // So many stay in the first cache.
    for (Index first = 0; first < count; first += step)
      group_gradients(level, std::span(groups).subspan(first, std::min(step, count - first)), &all[first * group_]);
    return implicit_vector_of(all)(places);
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
    support::Numbers excess = reduced_costs_(features);
    for (const Index k : chosen_among(features)) excess[k] = values[k] != 0 ? 0 : excess[k];
    support::for_each_lane(values.size(), [function, value = values.data(), more = excess.data()](std::size_t k) {
      value[k] = function(value[k], more[k]);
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
