#include <fmt/format.h>

#include "model/jacobi/engine_choice.hpp"
#include "model/jacobi/spectrum.hpp"
#include "model/objective/curvature.hpp"
#include "model/objective/null_space.hpp"
#include "qpforge/errors.hpp"
#include "random/permutation.hpp"
#include "recipe/amount.hpp"
#include "recipe/conflicts.hpp"
#include "recipe/resolve.hpp"

namespace qpforge::detail::model {
namespace {

/// The rotations act on a positive definite core. Twins and linear variables add the zero eigenvalues.
struct CoreShape {
  explicit CoreShape(const Recipe& recipe)
      : zeros(recipe::zero_eigenvalues_of(recipe)),
        plan{*recipe.n - zeros, recipe.rotations.value_or(0), recipe.window, *recipe.seed},
        twins(recipe.rotations == 0 ? 0 : std::min(zeros - recipe::count_of(recipe.linear_variables), plan.size)) {
    if (twins > 0 && plan.window) plan.window = std::max<Index>(1, *plan.window / 2);
  }

  Index linear() const { return zeros - twins; }
  /// Of each side of the core.
  double stretch() const { return 1 + static_cast<double>(twins) / static_cast<double>(std::max<Index>(plan.size, 1)); }

  Index zeros;
  RotationPlan plan;
  Index twins;
};

struct Eigenvalues {
  Field stored;
  Field core_diagonal;
  double least;  ///< Of the positive ones.
  double most;
};

Eigenvalues eigenvalues_of(const Recipe& recipe, const CoreShape& core) {
  if (recipe.eigenvalues) {
    const auto positive = std::make_shared<std::vector<double>>(*recipe.eigenvalues);
    std::erase(*positive, 0.0);
    const auto [least, most] = std::ranges::minmax(*positive);
    return {field_of(*recipe.eigenvalues), [positive](support::Ids ids) { return field_of(*positive)(ids); }, least,
            most};
  }
  const Field spectrum =
      named_spectrum(*recipe.spectrum, core.plan.size, *recipe.eig_min, *recipe.eig_max, *recipe.seed);
  const auto zeros_first = [spectrum, positive = Range{core.zeros, *recipe.n}](support::Ids ids) {
    support::Numbers values(ids.size(), 0.0);
    support::add_within(ids, positive, spectrum, values);
    return values;
  };
  // In a random order, or a window would only ever mix eigenvalues that are nearly equal.
  const random::Permutation order(core.plan.size, random::Stream(*recipe.seed, random::Purpose::eigenvalue_order));
  return {zeros_first, [spectrum, order](support::Ids ids) { return spectrum(order.forward(ids)); }, *recipe.eig_min,
          core.plan.size == 1 ? *recipe.eig_min : *recipe.eig_max};
}

class OnGrid : public SymmetricRows {
 public:
  OnGrid(std::unique_ptr<SymmetricRows> unrounded, double grid) : unrounded_(std::move(unrounded)), grid_(grid) {}

  Index count(Range rows) override { return unrounded_->count(rows); }
  void fill(Range rows, SparseRows& out) override {
    unrounded_->fill(rows, out);
    round_to_grid(out.values, grid_);
  }

 private:
  std::unique_ptr<SymmetricRows> unrounded_;
  double grid_;
};

/// Rounds Q to the exact grid unless that would spoil the spectrum, and bounds how far the eigenvalues moved in all.
void round_and_bound(Curvature& curvature, const Recipe& recipe, const Stationarity& stationarity,
                     const Eigenvalues& eigenvalues, double longest_row, double sweeps, bool has_twins) {
  const double root = std::sqrt(longest_row);
  double shift = 16 * (sweeps + (has_twins ? 1 : 0)) * 0x1p-53 * root * eigenvalues.most;
  // The off-diagonal part of a row has a norm of at most half the width of the spectrum.
  const double row_sum =
      eigenvalues.most + std::sqrt(longest_row - 1) * (eigenvalues.most - (has_twins ? 0 : eigenvalues.least)) / 2;
  if (const std::optional<double> grid = stationarity.grid_for(row_sum * (1 + 1e-6)); grid && !recipe.no_exact) {
    // Errors of either sign move an eigenvalue by about 0.6 √length grids, and by length/2 at the very worst.
    const double worst = longest_row / 2 * *grid;
    if (std::min(worst, 1.5 * root * *grid) <= 1e-12 * eigenvalues.most && shift + worst < eigenvalues.least) {
      curvature.rows = std::make_unique<OnGrid>(std::move(curvature.rows), *grid);
      curvature.claims.exact = true;
      shift += worst;
    }
  }
  curvature.claims.eigenvalue_shift = shift;
  if (shift < eigenvalues.least / 100) return;
  curvature.warnings.push_back(fmt::format("rounding may move an eigenvalue by {:.2g}, and the smallest is {:.2g}{}",
                                           shift, eigenvalues.least,
                                           shift < eigenvalues.least ? "" : ": Q may be indefinite"));
}

}  // namespace

Curvature jacobi_curvature(const Recipe& recipe, const Stationarity& stationarity) {
  const CoreShape core(recipe);
  const Eigenvalues eigenvalues = eigenvalues_of(recipe, core);
  const auto rotations =
      std::make_shared<const Rotations>(core.plan, *recipe.pairing, recipe.angle, eigenvalues.core_diagonal);
  const EngineChoice engine(core.plan, *recipe.pairing);
  Curvature curvature{.rows = with_twins(engine.build(rotations), core.twins),
                      .eigenvalues = eigenvalues.stored,
                      .block = engine.block,
                      .work_a_row = engine.work_a_row,
                      .cuts = {core.linear(), core.linear() + 2 * core.twins}};

  const Index sweeps = rotations->pairs().sweeps();
  const double longest_row = rotations->pairs().longest_row();
  round_and_bound(curvature, recipe, stationarity, eigenvalues,
                  longest_row + std::min(longest_row, static_cast<double>(core.twins)), static_cast<double>(sweeps),
                  core.twins > 0);
  curvature.rows = with_linear_variables(std::move(curvature.rows), core.linear());
  if (*curvature.claims.eigenvalue_shift < eigenvalues.least) curvature.claims.zero_eigenvalues = core.zeros;
  curvature.claims.primal_unique = curvature.claims.zero_eigenvalues == 0;
  if (core.plan.window && *core.plan.window < *recipe.n / std::max<Index>(1, 4 * sweeps)) {
    const Index reach = std::max<Index>(0, 2 * sweeps - 1) * *core.plan.window;
    curvature.claims.bandwidth = core.twins > 0 ? 2 * reach + 1 : reach;
  }
  return curvature;
}

CurvatureSize jacobi_size(const Recipe& recipe) {
  const CoreShape core(recipe);
  const auto size = static_cast<double>(core.plan.size);
  const double length = Growth(core.plan, *recipe.pairing).mean_length(1e7);
  // A twin's diagonal entry becomes four, and so do its neighbours' under a window. Elsewhere twins meet by chance.
  const double twinned = size + 3 * static_cast<double>(core.twins);
  const bool is_local = core.plan.window && *core.plan.window < core.plan.size / 4;
  const double off_diagonal = (length - 1) * (is_local ? twinned : size * core.stretch() * core.stretch());
  const EngineChoice engine(core.plan, *recipe.pairing);
  const double twin_bytes = core.twins > 0 ? 80 * length * static_cast<double>(engine.block) : 0;
  return {twinned + off_diagonal, engine.memory_bytes + twin_bytes,
          std::max(twinned + off_diagonal, size * engine.work_a_row)};
}

void settle_rotations(Recipe& recipe) {
  if (recipe.method != Method::jacobi) return;
  const std::string asked = recipe::quoted_option(recipe, recipe.nnz_per_row ? "nnz-per-row" : "rotations");
  if (recipe.nnz_per_row) {
    const CoreShape core(recipe);
    const double filled_rows = static_cast<double>(*recipe.n - core.linear());
    const double core_length =
        *recipe.nnz_per_row * static_cast<double>(*recipe.n) / std::max(filled_rows, 1.0) / core.stretch();
    recipe.rotations = rotations_for_length(core.plan, *recipe.pairing, core_length);
    recipe.nnz_per_row.reset();
  }
  if (const double sweeps = sweeps_in(CoreShape(recipe).plan); sweeps > most_sweeps) {
    throw InputError(
        fmt::format("{} makes {:.3g} sweeps of n/2 rotations, and the limit is {:.0f}", asked, sweeps, most_sweeps));
  }
}

}  // namespace qpforge::detail::model
