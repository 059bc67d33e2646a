// The family `portfolio`: a long-only portfolio under a factor model of risk.
//
//     minimise   ½yᵀy + ½wᵀDw - returnsᵀw
//     subject to Fᵀw - y = benchmark,   Σw = budget,   lower ≤ Σ_sector w ≤ upper,   w ≥ 0
//
// w is the money in each asset, and y is the exposure to each factor beyond that of a benchmark.
//
// The planted optimum holds a few random assets, at least one in each sector, and the others have random reduced costs.
// Two sectors in three are at a limit. y is drawn too, and equals the multipliers of the factors' rows. The benchmark,
// the budget and the limits then follow from feasibility, and the returns from stationarity.
//
// Along a sequence assets are bought and sold.
#include <algorithm>

#include "families/memo.hpp"
#include "families/structured/draws.hpp"

namespace qpforge::detail::families {
namespace {

class Portfolio final : public Formulas<Portfolio> {
 public:
  explicit Portfolio(const Request& request)
      : factors_(std::clamp<Index>(request.n() / 4, 1, request.count("factors"))),
        assets_(std::max<Index>(2, request.n() - factors_)),
        sector_size_(std::min(request.count("sector-size"), support::quotient_up(assets_, 2))),
        specific_risk_(request.real("specific-risk")),
        support_(request.real("support")),
        loadings_(request, 0),
        reduced_costs_(request, 2),
        holdings_(request.stream(3)),
        risks_(request.stream(4)),
        multipliers_(request.stream(5)),
        drift_(request.drift()) {
    const Index sectors = support::quotient_up(assets_, sector_size_);
    const auto assets = static_cast<double>(assets_);
    const Magnitude multiplier{0.5, 0x1p-10};
    const Magnitude exposure = loadings_.magnitude().times(assets);
    // A factor's row sums over all assets, which leaves a huge portfolio fewer digits for a holding.
    quantum_ = std::clamp(power_of_two_at_least(exposure.largest + 1) * 0x1p-52 / exposure.quantum, 0x1p-12, 0x1p-3);
    const Magnitude holding{1, quantum_};

    traits_.add_variables("holdings", {{"asset", assets_}});
    traits_.add_variables("exposures", {{"factor", factors_}});
    traits_.add_rows("factors", {{"factor", factors_}});
    traits_.add_rows("budget", {{"row", 1}});
    traits_.add_rows("sectors", {{"sector", sectors}});
    traits_.equalities = traits_.dense_rows = factors_ + 1;
    traits_.has_bounds = traits_.has_b_lower = true;
    traits_.nnz_q = static_cast<double>(traits_.n());
    traits_.nnz_a = static_cast<double>(factors_) * (assets + 1) + 2 * assets;
    traits_.longest_row = static_cast<double>(sector_size_);
    traits_.long_row = assets_;
    traits_.relative_cost = 1.35;
    traits_.largest_x = 1;
    traits_.sums = {exposure * holding + multiplier, holding.times(assets),
                    Magnitude::of(specific_risk_) * Magnitude{1.25, 0.25} * holding + reduced_costs_.magnitude() +
                        (loadings_.magnitude() * multiplier).times(static_cast<double>(factors_)) +
                        multiplier.times(5)};
    // The rank is m - 1, since the sectors' rows add up to the budget's row.
    traits_.claims = {.primal_unique = true, .bandwidth = 0, .zero_eigenvalues = 0, .rank = factors_ + sectors};
  }

  support::Numbers x_at(support::Ids variables) const override {
    const random::Words chances = drift_.draw_bits(holdings_, variables);
    const auto is_held = [variables, share = support_, sector = static_cast<double>(sector_size_),
                          chance = chances.data()](Index k) {
      const double j = random::portable::to_double(variables[k]);
      // The first asset of each sector is always held.
      const bool is_drawn = random::as_uniform(chance[k]) < share;
      return is_drawn | (std::rint(j * (1 / sector)) * sector == j);
    };
    support::Numbers x(variables.size(), 0.0);
    for (const Index k : places_where(std::ssize(variables), is_held)) {
      const double root = holdings_.uniform(2 * variables[k] + 1);
      x[k] = std::max(quantum_, on_grid(root * root * (1 - drift_.wave(variables[k]) / 2), quantum_));
    }
    for_each_exposure(variables, [&](Index k, Index factor) { x[k] = lambda(factor); });
    return x;
  }
  Sides bounds(Index j, double) const { return {.lower = j < assets_ ? 0 : -no_limit}; }
  support::Numbers z_at(support::Ids variables, const support::Numbers& x) const override {
    return reduced_costs_.multipliers(variables, x, assets_);
  }
  void q_row(Index j, Entries& out) const {
    out.add(j, j < assets_ ? specific_risk_ * std::abs(risks_.signed_real(j, 2)) : 1);
  }

  Index dense_part(Index row, support::Ids variables, SparseRows* out) const override {
    Index absent = 0;
    for_each_exposure(variables, [&](Index, Index factor) { absent += factor != row ? 1 : 0; });
    const Index count = std::ssize(variables) - absent;
    if (out == nullptr) return count;
    out->starts = {0, count};
    out->columns = support::ids_of({0, std::ssize(variables)});
    out->values = row < factors_ ? loadings_.entries(loadings_.shared(variables, 1, 0), variables, factors_, row)
                                 : support::Numbers(variables.size(), 1.0);
    for_each_exposure(variables, [&](Index k, Index) { out->values[k] = -1; });
    for (Index k = 0, kept = 0; absent > 0 && kept < count; ++k) {
      if (variables[k] >= assets_ && variables[k] - assets_ != row) continue;
      out->columns[kept] = k;
      out->values[kept++] = out->values[k];
    }
    out->resize_entries(count);
    return count;
  }
  void a_row(Index i, Entries& out) const {
    const Index first = (i - factors_ - 1) * sector_size_;
    for (Index j = first, end = std::min(first + sector_size_, assets_); j < end; ++j) out.add(j, 1);
  }
  Sides sides(Index i, double ax) const {
    const double multiplier = lambda(i);
    return {multiplier < 0 ? ax : 0.75 * ax, multiplier > 0 ? ax : 1.25 * ax};
  }
  double lambda(Index i) const {
    if (i == factors_) return 2;
    return i > factors_ && multipliers_.below(2 * i + drift_.redraw_offset(assets_ + i), 3) == 0
               ? 0
               : multipliers_.signed_real(2 * i + 1, 8) / 4;
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    support::Numbers sums = evaluate_each(variables, [this](Index j) {
      const Index sector = factors_ + 1 + j / sector_size_;
      return lambda(factors_) + last_sector_(sector, [&] { return lambda(sector); });
    });
    const support::Numbers shared = loadings_.shared(variables, 1, 0);
    for (Index i = 0; i < factors_; ++i)
      add_multiple(lambda(i), loadings_.entries(shared, variables, factors_, i), sums);
    for_each_exposure(variables, [&](Index k, Index factor) { sums[k] = -lambda(factor); });
    return sums;
  }

 private:
  /// Calls visit(place, factor) for each of the variables that is an exposure and not a holding.
  template <class Visit>
  void for_each_exposure(support::Ids variables, Visit visit) const {
    if (support::all_within(variables, {0, assets_})) return;
    for (Index k = 0; k < std::ssize(variables); ++k) {
      if (variables[k] >= assets_) visit(k, variables[k] - assets_);
    }
  }

  Index factors_;
  Index assets_;
  support::Divisor sector_size_;
  double specific_risk_;
  double support_;
  CorrelatedDraws loadings_;
  ReducedCosts reduced_costs_;
  random::Stream holdings_;
  random::Stream risks_;
  random::Stream multipliers_;
  Drift drift_;
  double quantum_;  ///< Every holding is a multiple of this.
  Memo<double> last_sector_{1};
};

}  // namespace

FamilyKind portfolio_family() {
  return structured<Portfolio>(
      "portfolio", "a long-only portfolio under a factor model, with a budget and sector limits",
      {{"factors",
        "K",
        "the number of factors in the risk model, each of which is a dense row",
        {1, 1000, true},
        {3, 5, 10, 20, 30}},
       {"sector-size", "N", "the number of assets in a sector", {1, 1e4, true}, {100, 100, 100, 100, 100}},
       {"specific-risk",
        "V",
        "the typical variance specific to an asset, where a factor's variance is 1",
        {1e-12, 1e6},
        {1, 0x1p-4, 0x1p-8, 0x1p-12, 0x1p-16}},
       correlation_parameter({0, 0.5, 0.9, 0.99, 0.9999}),
       support_parameter({0.3, 0.1, 0.05, 0.02, 0.01}),
       threshold_parameter({0, 1, 2, 4, 8})});
}

}  // namespace qpforge::detail::families
