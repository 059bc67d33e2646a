// The family `lasso`: the weighted lasso, min ½‖Xβ - y‖² + Σ wⱼ|βⱼ|, written as a quadratic program.
//
//     minimise ½rᵀr + wᵀt   subject to   Xβ - r = y,   β - t ≤ 0,   -β - t ≤ 0
//
// The residual r is drawn as noise, and is also the multiplier of Xβ - r = y. Let gⱼ = Xⱼᵀr. A random share of the
// features is in use: each has a βⱼ of the opposite sign to gⱼ, and the weight wⱼ = |gⱼ|. Every other feature has
// βⱼ = 0, and a weight a little above |gⱼ|. Then t = |β| and y = Xβ - r.
//
// The linear program is basis pursuit, min wᵀt subject to Xβ = y. There r is not a variable, but is still the
// multiplier of the fit. Along a sequence features come into use and go out of it.
#include <algorithm>
#include <functional>

#include "families/structured/regression_data.hpp"

namespace qpforge::detail::families {
namespace {

class Lasso final : public Formulas<Lasso> {
 public:
  explicit Lasso(const Request& request)
      : data_(request),
        samples_(data_.samples()),
        features_(data_.features()),
        has_residuals_(!request.is_linear()),
        support_(request.real("support")),
        reduced_costs_(request, 2),
        coefficients_(request.stream(4)),
        drift_(request.drift()) {
    traits_.add_variables("coefficients", {{"feature", features_}});
    traits_.add_variables("magnitudes", {{"feature", features_}});
    if (has_residuals_) traits_.add_variables("residuals", {{"sample", samples_}});
    traits_.add_rows("fit", {{"sample", samples_}});
    traits_.add_rows("above", {{"feature", features_}});
    traits_.add_rows("below", {{"feature", features_}});
    traits_.equalities = samples_;
    traits_.longest_row = static_cast<double>(std::max<Index>(2, fit_length()));
    traits_.nnz_q = has_residuals_ ? static_cast<double>(samples_) : 0;
    traits_.nnz_a = static_cast<double>(samples_ * fit_length() + 4 * features_);
    traits_.relative_cost =
        2 + (data_.longest_uncached_column() > 0 ? 1 + support_ * data_.longest_uncached_column() / 8 : 0);
    traits_.table_bytes = data_.table_bytes();
    traits_.largest_x = 12;
    const Magnitude term = data_.entry_magnitude() * Magnitude{12, 0x1p-6};
    traits_.sums = {term.times(traits_.longest_row + 2),
                    term.times(2 * request.real("longest-column")) + reduced_costs_.magnitude().times(2)};
    // The two inequalities of each feature add 2 to the rank, and each residual adds 1.
    traits_.claims = {
        .dual_unique = has_residuals_, .bandwidth = 0, .zero_eigenvalues = 2 * features_, .rank = traits_.n()};
  }

  support::Numbers x_at(support::Ids variables) const override {
    if (support::all_within(variables, {2 * features_, traits_.n()}))
      return data_.residuals(support::counted_from(2 * features_, variables));
    support::Numbers x(variables.size(), 0.0);
    const support::IdList features =
        support::map_ids(variables, [count = features_](Index j) { return j < count ? j : j - count; });
    const support::IdList nonzero = places_in_use(features);
    const support::IdList ids = support::ids_at(nonzero, features);
    const support::Subset samples(ids, {features_, traits_.n()});
    const support::Numbers noise = data_.residuals(samples.ids);
    for (std::size_t k = 0; k < noise.size(); ++k) x[nonzero[samples.places[k]]] = noise[k];

    const support::Subset chosen(ids, {0, features_});
    const support::Numbers slopes = data_.gradients(chosen.ids);
    const random::Words sizes = coefficients_.bits(chosen.ids, 2, 1);
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      const Index place = nonzero[chosen.places[k]];
      const double size =
          on_grid((8 - 2 * drift_.wave(chosen.ids[k])) * std::abs(random::as_signed_real(sizes[k], 8)), 0x1p-6);
      x[place] = slopes[k] == 0 ? 0 : variables[place] < features_ ? std::copysign(size, -slopes[k]) : size;
    }
    return x;
  }
  using Formulas::bounds, Formulas::z;  // No variable has a bound.
  void q_row(Index j, Entries& out) const {
    if (j >= 2 * features_) out.add(j, 1);
  }
  Repeats q_repeats(Index j) const { return {j < 2 * features_ ? 2 * features_ - j : samples_}; }

  Repeats a_repeats(Index i) const { return {features_ - (i - samples_) % features_}; }
  void a_row(Index i, Entries& out) const {
    const bool is_above = i - samples_ < features_;
    const Index feature = i - samples_ - (is_above ? 0 : features_);
    out.add(feature, is_above ? 1 : -1);
    out.add(features_ + feature, -1);
  }
  Index a_rows(support::Ids rows, SparseRows* out) const override {
    if (rows.empty() || rows[0] >= samples_) return Formulas::a_rows(rows, out);
    const Index length = fit_length();
    if (out == nullptr) return std::ssize(rows) * length;
    out->shape_evenly(std::ssize(rows), length);
    data_.fill_rows(rows, *out);
    for (Index k = 0; has_residuals_ && k < std::ssize(rows); ++k) {
      out->columns[(k + 1) * length - 1] = 2 * features_ + rows[k];
      out->values[(k + 1) * length - 1] = -1;
    }
    return out->entries();
  }
  Sides sides(Index, double) const { return {.upper = 0}; }
  support::Numbers lambda_at(support::Ids rows) const override {
    const auto row_multipliers = [this](double sign) {
      return map_gradients([sign](double slope, double excess) { return std::max(0.0, sign * slope) + excess; });
    };
    return evaluate_by_block(
        rows, traits_.blocks.rows,
        {[this](support::Ids samples) { return data_.residuals(samples); }, row_multipliers(-1), row_multipliers(1)});
  }
  /// A coefficient's entry is 0, since the multipliers of its two inequalities cancel its gradient.
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_by_block(
        variables, traits_.blocks.variables,
        {nullptr, map_gradients([](double slope, double excess) { return -std::abs(slope) - 2 * excess; }),
         [this](support::Ids samples) { return map_values(data_.residuals(samples), std::negate<>()); }});
  }

 private:
  Index fit_length() const { return data_.row_length() + (has_residuals_ ? 1 : 0); }
  /// The places in `features` of those that are drawn to be in use, and of all indices past the last feature, which
  /// stand for residuals.
  support::IdList places_in_use(support::Ids features) const {
    const random::Words chances = drift_.draw_bits(coefficients_, features);
    return places_where(std::ssize(features), [=, share = support_, end = features_, chance = chances.data()](Index k) {
      const bool is_drawn = random::as_uniform(chance[k]) < share;
      return is_drawn | (features[k] >= end);
    });
  }
  /// The vector of function(gⱼ, (wⱼ - |gⱼ|) / 2) over the features j, where gⱼ = Xⱼᵀr.
  template <class Function>
  ImplicitVector map_gradients(Function function) const {
    return [this, function](support::Ids features) {
      support::Numbers values = data_.gradients(features);
      support::Numbers excess = reduced_costs_(features);
      for (const Index k : places_in_use(features)) excess[k] = values[k] != 0 ? 0 : excess[k];
      support::for_each_lane(values.size(), [function, value = values.data(), more = excess.data()](std::size_t k) {
        value[k] = function(value[k], more[k]);
      });
      return values;
    };
  }

  RegressionData data_;
  Index samples_;
  Index features_;
  bool has_residuals_;
  double support_;
  ReducedCosts reduced_costs_;
  random::Stream coefficients_;
  Drift drift_;
};

}  // namespace

FamilyKind lasso_family() {
  return structured<Lasso>("lasso", "sparse regression with correlated features; Q is singular",
                           {{"group-size",
                             "G",
                             "the number of features that share a sparsity pattern",
                             {1, 8, true},
                             {1, 2, 2, 4, 4},
                             {2, 2, 2, 4, 4}},
                            {"longest-column",
                             "N",
                             "the largest number of samples in which a feature occurs",
                             {2, 4096, true},
                             {16, 64, 256, 256, 256}},
                            correlation_parameter({0, 0.5, 0.9, 0.99, 0.9999}),
                            support_parameter({0.05, 0.05, 0.1, 0.15, 0.22}),
                            threshold_parameter({0, 1, 2, 4, 8})},
                           make_structure<Lasso>);
}

}  // namespace qpforge::detail::families
