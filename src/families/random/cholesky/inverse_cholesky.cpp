#include <fmt/format.h>

#include "families/random/cholesky/banded_product.hpp"
#include "families/random/hessian/hessian.hpp"
#include "families/random/hessian/null_space.hpp"
#include "families/random/options/resolve.hpp"
#include "random/normal.hpp"

namespace qpforge::detail::families {
namespace {

BandedFactor factor_of(const RandomOptions& options) {
  const Index linear = options.linear_variables;
  const Index size = options.n - linear;
  return {.size = size,
          .bandwidth = std::min(options.bandwidth, size - 1),
          .sigma = options.sigma,
          .alpha = options.alpha,
          .zero_rows = options.zero_eigenvalues - linear,
          .seed = options.seed};
}

/// The rows of Q in a batch. A batch also needs the `bandwidth` rows of R above it, and is long enough to make that
/// overhead small.
Index block_for(const BandedFactor& factor) { return std::clamp<Index>(48000 / (2 * factor.bandwidth + 1), 128, 4096); }

double cost_per_row(const BandedFactor& factor) {
  const auto width = static_cast<double>(factor.bandwidth);
  return 1 + 1.5 * width + width * width / 80;
}

/// The coarsest grid to which R may be rounded, as a share of σ. A coarser one would show in the distribution of the
/// entries.
constexpr double coarsest_grid = 0x1p-12;

}  // namespace

// R is rounded to a grid, and Q is not. RᵀR is then computed without any error, so it is semidefinite whatever α is.
Hessian inverse_cholesky(const RandomOptions& options, const Stationarity& stationarity) {
  BandedFactor factor = factor_of(options);
  const double factor_row_sum =
      factor.sigma * (factor.alpha + random::largest_normal * static_cast<double>(factor.bandwidth + 1));
  const double row_sum = factor_row_sum * factor_row_sum;
  const auto try_grid = [&](std::optional<double> product_grid) {
    if (!product_grid || options.no_exact) return false;
    const double grid =
        std::max(power_of_two_at_least(std::sqrt(*product_grid)), power_of_two_at_most(factor.sigma) * 0x1p-20);
    if (grid <= coarsest_grid * factor.sigma) factor.grid = grid;
    return factor.grid.has_value();
  };

  Hessian hessian{.batch = block_for(factor), .cost_per_row = cost_per_row(factor), .cuts = {options.n - factor.size}};
  hessian.claims.exact = try_grid(stationarity.grid_for(row_sum));
  const double largest_entry = factor_row_sum * factor.sigma * (factor.alpha + random::largest_normal);
  if (hessian.claims.exact || try_grid(power_of_two_at_least(largest_entry) * 0x1p-52)) {
    hessian.claims.zero_eigenvalues = options.zero_eigenvalues;
  }
  hessian.claims.bandwidth = factor.bandwidth;
  hessian.rows = prepend_linear_variables(std::make_unique<BandedProduct>(factor), options.n - factor.size);

  const double risky = risky_alpha(factor.size, factor.bandwidth);
  hessian.claims.primal_unique = hessian.claims.zero_eigenvalues == 0 && factor.alpha >= risky;
  if (factor.alpha < risky) {
    hessian.warnings.push_back(
        fmt::format("--alpha {} is below {:.1f}, so at this size and bandwidth Q may be numerically singular",
                    factor.alpha, risky));
  }
  if (factor.zero_rows > 0 && !factor.grid)
    hessian.warnings.emplace_back("off the grid, rounding makes the singular Q slightly indefinite");
  return hessian;
}

HessianSize cholesky_size(const RandomOptions& options) {
  const BandedFactor factor = factor_of(options);
  const auto width = static_cast<double>(factor.bandwidth);
  const auto block = static_cast<double>(block_for(factor));
  return {static_cast<double>(factor.size) * (2 * width + 1) - width * (width + 1),
          8 * (block + width) * (width + BandedProduct::chunk) + 32 * block * (2 * width + 1),
          static_cast<double>(factor.size) * cost_per_row(factor)};
}

}  // namespace qpforge::detail::families
