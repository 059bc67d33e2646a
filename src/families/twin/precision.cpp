#include "families/twin/precision.hpp"

#include <algorithm>

#include "qpforge/errors.hpp"

namespace qpforge::detail::families {
namespace {

/// Bounds on each entry of the answer, over all copies.
struct Extents {
  std::vector<Magnitude> x;
  std::vector<Magnitude> multipliers;
};

/// The total size and the number of the terms in each entry of Qx + Aᵀλ + z, and then in each entry of Ax.
struct SumsOfTerms {
  SumsOfTerms(const Original& original, const std::vector<LinkingRow>& links, const Extents& answer)
      : terms(original.constraints()), counts(original.constraints(), 0.0) {
    const auto add = [&](Index sum, double coefficient, Magnitude factor) {
      if (coefficient == 0 || factor.largest == 0) return;
      terms[sum] = terms[sum] + Magnitude::of(coefficient) * factor;
      ++counts[sum];
    };
    for (Index k = 0; k < original.constraints(); ++k) {
      if (k < original.n) for_each_entry(original.problem.Q, k, [&](Index j, double q) { add(k, q, answer.x[j]); });
      original.for_each_term(k, [&](Index j, double coefficient) {
        add(j, coefficient, answer.multipliers[k]);
        if (k >= original.n) add(k, coefficient, answer.x[j]);
      });
    }
    for (const LinkingRow& link : links) add(link.variable, 1, Magnitude::of(link.multiplier));
  }

  std::vector<Magnitude> terms;
  Doubles counts;
};

/// The finest grid for a number that is multiplied by `coefficient` in a sum, such that the sum is exact. Rounding can
/// double the terms, which is why the factor is 2^-51 and not 2^-52.
double finest_grid(Magnitude sum, double coefficient) {
  constexpr double limit = 0x1p250;
  const double least = 0x1p-51 * sum.largest / Magnitude::of(coefficient).quantum;
  return power_of_two_at_least(std::clamp(least, 1 / limit, limit));
}

/// Bounds the error in one copy's objective. If ‖x*‖∞ ≤ 2X and ‖λ*‖∞ ≤ 2Λ, then residuals s of stationarity and r of
/// the rows move the optimal value by at most 3X‖s‖₁ + 2Λ‖r‖₁. The code has 5X in place of 3X, to cover the error of
/// evaluating the objective.
double error_bound_of_a_copy(const Original& original, const Extents& answer, const SumsOfTerms& sums) {
  double largest_x = 1;
  double largest_lambda = 1;
  double residuals[2] = {0, 0};
  for (Index k = 0; k < original.constraints(); ++k) {
    const bool is_row = k >= original.n;
    double& largest = is_row ? largest_lambda : largest_x;
    largest = std::max(largest, (is_row ? answer.multipliers : answer.x)[k].largest);
    residuals[is_row ? 1 : 0] += (sums.counts[k] + 3) * 0x1p-53 * sums.terms[k].largest;
  }
  return 5 * largest_x * residuals[0] + 2 * largest_lambda * residuals[1] +
         0x1p-51 * std::abs(original.problem.objective_constant);
}

}  // namespace

Precision::Precision(const Original& original, const Copies& copies, const std::vector<LinkingRow>& links,
                     const ResolvedRecipe& resolved)
    : x_grids_(original.n, 0.0), multiplier_grids_(original.constraints(), 0.0) {
  const auto count = static_cast<double>(resolved.copies.value_or(1));
  const auto extents = [&] {
    const auto extent = [&](double largest, double grid) {
      return copies.vary() ? Magnitude{rounded(largest, grid), grid} : Magnitude::of(rounded(largest, grid));
    };
    Extents all;
    for (Index j = 0; j < original.n; ++j) all.x.push_back(extent(copies.largest_x(j), x_grids_[j]));
    for (Index k = 0; k < original.constraints(); ++k)
      all.multipliers.push_back(extent(copies.largest_multiplier(k), multiplier_grids_[k]));
    return all;
  };
  const SumsOfTerms sizes(original, links, extents());
  if (!std::ranges::all_of(sizes.terms, [](Magnitude sum) { return sum.largest < 1e100; }))
    throw InputError("the problem's numbers are too large to plant in: Qx, Ax or A'lambda would pass 1e100");

  // A linking row is so long that its sum is always made exact, even if the other sums cannot be.
  for (const LinkingRow& link : links)
    x_grids_[link.variable] = finest_grid({count * copies.largest_x(link.variable)}, 1);
  const Doubles grids_of_links = x_grids_;
  const auto coarsen = [](double& grid, Magnitude sum, double coefficient) {
    grid = std::max(grid, finest_grid(sum, coefficient));
  };
  for (Index k = 0; k < original.constraints(); ++k) {
    if (k < original.n) {
      coarsen(x_grids_[k], {}, 1);
      for_each_entry(original.problem.Q, k, [&](Index j, double q) { coarsen(x_grids_[j], sizes.terms[k], q); });
    }
    original.for_each_term(k, [&](Index j, double coefficient) {
      coarsen(multiplier_grids_[k], sizes.terms[j], coefficient);
      if (k >= original.n) coarsen(x_grids_[j], sizes.terms[k], coefficient);
    });
  }

  const auto survives = [&](double largest, double grid, double allowed) {
    return largest == 0 || (copies.vary() ? grid : std::abs(rounded(largest, grid) - largest)) <= allowed;
  };
  constexpr double most_change = 0x1p-16;
  bool is_near = true;
  for (Index k = 0; k < original.constraints() && is_near; ++k) {
    const double largest = copies.largest_multiplier(k);
    // Rounding may lose a solver's tiny multipliers, which are noise, but not drawn ones, which were asked for.
    const double allowed = resolved.near ? most_change * std::max(largest, copies.units().multiplier[k]) : largest / 4;
    is_near = survives(largest, multiplier_grids_[k], allowed) &&
              (k >= original.n || survives(copies.largest_x(k), x_grids_[k], most_change * copies.units().slack[k]));
  }
  if ((is_near || resolved.round) &&
      std::ranges::all_of(SumsOfTerms(original, links, extents()).terms, &Magnitude::fits_double))
    return;

  x_grids_ = grids_of_links;
  std::ranges::fill(multiplier_grids_, 0.0);
  const Extents answer = extents();
  error_bound_ = count * error_bound_of_a_copy(original, answer, SumsOfTerms(original, links, answer));
}

}  // namespace qpforge::detail::families
