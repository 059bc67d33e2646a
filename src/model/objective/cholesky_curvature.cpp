#include <fmt/format.h>

#include "model/objective/banded_product.hpp"
#include "model/objective/curvature.hpp"
#include "model/objective/null_space.hpp"
#include "random/normal.hpp"
#include "recipe/amount.hpp"
#include "recipe/resolve.hpp"

namespace qpforge::detail::model {
namespace {

BandedFactor factor_of(const Recipe& recipe) {
  const Index linear = recipe::count_of(recipe.linear_variables);
  const Index size = *recipe.n - linear;
  return {.size = size,
          .bandwidth = std::min(*recipe.bandwidth, size - 1),
          .sigma = *recipe.sigma,
          .alpha = *recipe.alpha,
          .zero_rows = recipe::zero_eigenvalues_of(recipe) - linear,
          .seed = *recipe.seed};
}

/// Enough rows to pay for the rows of R above them.
Index block_for(const BandedFactor& factor) { return std::clamp<Index>(48000 / (2 * factor.bandwidth + 1), 128, 4096); }

double work_a_row(const BandedFactor& factor) {
  const auto width = static_cast<double>(factor.bandwidth);
  return 1 + 1.5 * width + width * width / 80;
}

/// The coarsest grid that R is put on, as a share of σ: it must not show in the distribution.
constexpr double coarsest_grid = 0x1p-12;

}  // namespace

// It is R that is rounded, and not Q. RᵀR is then computed with no error at all, so it is semidefinite whatever α is.
Curvature cholesky_curvature(const Recipe& recipe, const Stationarity& stationarity) {
  BandedFactor factor = factor_of(recipe);
  const double factor_row_sum =
      factor.sigma * (factor.alpha + random::largest_normal * static_cast<double>(factor.bandwidth + 1));
  const double row_sum = factor_row_sum * factor_row_sum;
  const auto try_grid = [&](std::optional<double> product_grid) {
    if (!product_grid || recipe.no_exact) return false;
    const double grid =
        std::max(power_of_two_at_least(std::sqrt(*product_grid)), power_of_two_at_most(factor.sigma) * 0x1p-20);
    if (grid <= coarsest_grid * factor.sigma) factor.grid = grid;
    return factor.grid.has_value();
  };

  Curvature curvature{.block = block_for(factor), .work_a_row = work_a_row(factor), .cuts = {*recipe.n - factor.size}};
  curvature.claims.exact = try_grid(stationarity.grid_for(row_sum));
  const double largest_entry = factor_row_sum * factor.sigma * (factor.alpha + random::largest_normal);
  if (curvature.claims.exact || try_grid(power_of_two_at_least(largest_entry) * 0x1p-52)) {
    curvature.claims.zero_eigenvalues = recipe::zero_eigenvalues_of(recipe);
  }
  curvature.claims.bandwidth = factor.bandwidth;
  curvature.rows = with_linear_variables(std::make_unique<BandedProduct>(factor), *recipe.n - factor.size);

  const double risky = recipe::risky_alpha(factor.size, factor.bandwidth);
  curvature.claims.primal_unique = curvature.claims.zero_eigenvalues == 0 && factor.alpha >= risky;
  if (factor.alpha < risky) {
    curvature.warnings.push_back(
        fmt::format("--alpha {} is below {:.1f}, so at this size and bandwidth Q may be numerically singular",
                    factor.alpha, risky));
  }
  if (factor.zero_rows > 0 && !factor.grid)
    curvature.warnings.emplace_back("off the grid, rounding makes the singular Q slightly indefinite");
  return curvature;
}

CurvatureSize cholesky_size(const Recipe& recipe) {
  const BandedFactor factor = factor_of(recipe);
  const auto width = static_cast<double>(factor.bandwidth);
  const auto block = static_cast<double>(block_for(factor));
  return {static_cast<double>(factor.size) * (2 * width + 1) - width * (width + 1),
          8 * (block + width) * (width + BandedProduct::chunk) + 32 * block * (2 * width + 1),
          static_cast<double>(factor.size) * work_a_row(factor)};
}

}  // namespace qpforge::detail::model
