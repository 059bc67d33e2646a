#include <fmt/format.h>

#include "families/random/hessian/hessian.hpp"
#include "families/random/hessian/null_space.hpp"
#include "families/random/jacobi/engine_choice.hpp"
#include "families/random/jacobi/spectrum.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

/// How the variables divide. The rotations act on a positive definite core, and split variables and linear variables
/// (see null_space.hpp) add the zero eigenvalues.
struct CoreShape {
  explicit CoreShape(const RandomOptions& options)
      : zeros(options.zero_eigenvalues),
        plan{options.n - zeros, options.rotations, options.window, options.seed},
        twins(options.rotations == 0 ? 0 : std::min(zeros - options.linear_variables, plan.size)) {
    if (twins > 0 && plan.window) plan.window = std::max<Index>(1, *plan.window / 2);
  }

  Index linear() const { return zeros - twins; }
  /// The factor by which splitting multiplies the core's number of rows and columns.
  double growth() const { return 1 + static_cast<double>(twins) / static_cast<double>(std::max<Index>(plan.size, 1)); }

  Index zeros;
  RotationPlan plan;
  Index twins;  ///< How many variables of the core are split in two.
};

struct Eigenvalues {
  ImplicitVector stored;         ///< All eigenvalues of Q, in the order in which a file stores them.
  ImplicitVector core_diagonal;  ///< The positive ones, in their order on the diagonal before the rotations.
  double least;                  ///< The smallest positive eigenvalue.
  double most;
};

Eigenvalues eigenvalues_of(const RandomOptions& options, const CoreShape& core) {
  if (!options.eigenvalues.empty()) {
    const auto positive = std::make_shared<std::vector<double>>(options.eigenvalues.begin(), options.eigenvalues.end());
    std::erase(*positive, 0.0);
    const auto [least, most] = std::ranges::minmax(*positive);
    return {implicit_vector_of(options.eigenvalues),
            [positive](support::Ids ids) { return implicit_vector_of(*positive)(ids); }, least, most};
  }
  const ImplicitVector spectrum =
      named_spectrum(options.spectrum, core.plan.size, options.eig_min, options.eig_max, options.seed);
  const auto zeros_first = [spectrum, positive = Range{core.zeros, options.n}](support::Ids ids) {
    support::Numbers values(ids.size(), 0.0);
    support::add_within(ids, positive, spectrum, values);
    return values;
  };
  // The diagonal has a random order. Otherwise a window would only ever mix eigenvalues that are nearly equal.
  const random::Permutation order(core.plan.size, random::Stream(options.seed, random::Purpose::eigenvalue_order));
  return {zeros_first, [spectrum, order](support::Ids ids) { return spectrum(order.forward(ids)); }, options.eig_min,
          core.plan.size == 1 ? options.eig_min : options.eig_max};
}

/// A matrix with its entries rounded to multiples of a grid.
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

/// Rounds Q to the grid that makes the residuals exact, unless that would spoil the spectrum. Also bounds how far all
/// rounding together has moved the eigenvalues.
void round_and_bound(Hessian& hessian, const RandomOptions& options, const Stationarity& stationarity,
                     const Eigenvalues& eigenvalues, double longest_row, double sweeps, bool has_twins) {
  const double root = std::sqrt(longest_row);
  double shift = 16 * (sweeps + (has_twins ? 1 : 0)) * 0x1p-53 * root * eigenvalues.most;
  // The off-diagonal part of a row has a norm of at most half the width of the spectrum.
  const double row_sum =
      eigenvalues.most + std::sqrt(longest_row - 1) * (eigenvalues.most - (has_twins ? 0 : eigenvalues.least)) / 2;
  if (const std::optional<double> grid = stationarity.grid_for(row_sum * (1 + 1e-6)); grid && !options.no_exact) {
    // Rounding errors of random sign move an eigenvalue by about 0.6 √length · grid, and by length/2 · grid at worst.
    const double worst = longest_row / 2 * *grid;
    if (std::min(worst, 1.5 * root * *grid) <= 1e-12 * eigenvalues.most && shift + worst < eigenvalues.least) {
      hessian.rows = std::make_unique<OnGrid>(std::move(hessian.rows), *grid);
      hessian.claims.exact = true;
      shift += worst;
    }
  }
  hessian.claims.eigenvalue_shift = shift;
  hessian.eigenvalue_floor = eigenvalues.least - (shift < eigenvalues.least ? shift : 0);
  if (shift < eigenvalues.least / 100) return;
  hessian.warnings.push_back(fmt::format("rounding may move an eigenvalue by {:.2g}, and the smallest is {:.2g}{}",
                                         shift, eigenvalues.least,
                                         shift < eigenvalues.least ? "" : ": Q may be indefinite"));
}

}  // namespace

Hessian inverse_jacobi(const RandomOptions& options, const Stationarity& stationarity) {
  const CoreShape core(options);
  const Eigenvalues eigenvalues = eigenvalues_of(options, core);
  const auto rotations =
      std::make_shared<const Rotations>(core.plan, options.pairing, options.angle, eigenvalues.core_diagonal);
  const EngineChoice engine(core.plan, options.pairing);
  Hessian hessian{.rows = with_twins(engine.build(rotations), core.twins),
                  .eigenvalues = eigenvalues.stored,
                  .batch = engine.block,
                  .cost_per_row = engine.cost_per_row,
                  .cuts = {core.linear(), core.linear() + 2 * core.twins}};

  const Index sweeps = rotations->pairs().sweeps();
  const double longest_row = rotations->pairs().longest_row();
  round_and_bound(hessian, options, stationarity, eigenvalues,
                  longest_row + std::min(longest_row, static_cast<double>(core.twins)), static_cast<double>(sweeps),
                  core.twins > 0);
  hessian.rows = with_linear_variables(std::move(hessian.rows), core.linear());
  if (*hessian.claims.eigenvalue_shift < eigenvalues.least) hessian.claims.zero_eigenvalues = core.zeros;
  hessian.claims.primal_unique = hessian.claims.zero_eigenvalues == 0;
  if (core.plan.window && *core.plan.window < options.n / std::max<Index>(1, 4 * sweeps)) {
    const Index reach = std::max<Index>(0, 2 * sweeps - 1) * *core.plan.window;
    hessian.claims.bandwidth = core.twins > 0 ? 2 * reach + 1 : reach;
  }
  return hessian;
}

HessianSize jacobi_size(const RandomOptions& options) {
  const CoreShape core(options);
  const auto size = static_cast<double>(core.plan.size);
  const double length = Growth(core.plan, options.pairing).mean_length(1e7);
  // Splitting a variable turns its diagonal entry into four, and under a window also its entries with its neighbours.
  // Without a window, an entry joins two split variables only by chance.
  const double twinned = size + 3 * static_cast<double>(core.twins);
  const bool is_local = core.plan.window && *core.plan.window < core.plan.size / 4;
  const double off_diagonal = (length - 1) * (is_local ? twinned : size * core.growth() * core.growth());
  const EngineChoice engine(core.plan, options.pairing);
  const double twin_bytes = core.twins > 0 ? 80 * length * static_cast<double>(engine.block) : 0;
  return {twinned + off_diagonal, engine.memory_bytes + twin_bytes,
          std::max(twinned + off_diagonal, size * engine.cost_per_row)};
}

Index rotations_for_row_length(RandomOptions options, double length) {
  options.rotations = 1;  // Variables are split for the zero eigenvalues only if there is some rotation.
  const CoreShape core(options);
  const auto filled_rows = static_cast<double>(options.n - core.linear());
  return rotations_for_length(core.plan, options.pairing,
                              length * static_cast<double>(options.n) / std::max(filled_rows, 1.0) / core.growth());
}

double sweeps_of(const RandomOptions& options) { return sweeps_in(CoreShape(options).plan); }

}  // namespace qpforge::detail::families
