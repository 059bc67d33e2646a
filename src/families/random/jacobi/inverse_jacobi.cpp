#include <fmt/format.h>

#include "families/random/hessian/hessian.hpp"
#include "families/random/hessian/null_space.hpp"
#include "families/random/jacobi/engine_choice.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

/// How the variables divide. The rotations act on a positive definite core, and split variables and linear variables
/// (see null_space.hpp) add the zero eigenvalues.
struct CoreShape {
  explicit CoreShape(const RandomOptions& options)
      : zeros(options.zero_eigenvalues),
        plan{options.n - zeros, options.rotations, options.window, options.seed},
        splits(options.rotations == 0 ? 0 : std::min(zeros - options.linear_variables, plan.size)) {
    if (splits > 0 && plan.window) plan.window = std::max<Index>(1, *plan.window / 2);
  }

  Index linear() const { return zeros - splits; }
  /// The factor by which splitting multiplies the core's number of rows and columns.
  double growth() const { return 1 + static_cast<double>(splits) / static_cast<double>(std::max<Index>(plan.size, 1)); }

  Index zeros;
  RotationPlan plan;
  Index splits;  ///< How many variables of the core are split in two.
};

/// The `count` eigenvalues of a spectrum with a named shape. The first is exactly `least`, and the last of two or more
/// is exactly `most`.
ImplicitVector named_spectrum(Spectrum shape, Index count, double least, double most, std::uint64_t seed) {
  const auto between_ends = [=](auto inner) -> ImplicitVector {
    return [=](support::Ids ids) {
      return support::map_ids(ids, [=](Index k) {
        const double free = inner(k);
        const double capped = free < most && k != count - 1 ? free : most;
        return capped > least && k != 0 ? capped : least;
      });
    };
  };
  const double step = 1 / static_cast<double>(std::max<Index>(1, count - 1));
  const double log_ratio = random::portable::log(most / least);
  const random::Stream stream(seed, random::Purpose::eigenvalues);
  switch (shape) {
    case Spectrum::linear:
      return between_ends(
          [least, rise = (most - least) * step](Index k) { return least + rise * random::portable::to_double(k); });
    case Spectrum::geometric:
      return between_ends(
          [=](Index k) { return least * random::portable::exp(log_ratio * (step * random::portable::to_double(k))); });
    case Spectrum::log_uniform:
      return between_ends([=](Index k) { return least * random::portable::exp(log_ratio * stream.uniform(k)); });
    case Spectrum::clustered:
      // Half of the eigenvalues lie at each end, within a relative distance of a thousandth.
      return between_ends([=](Index k) {
        const double offset = 1e-3 * stream.uniform(k);
        return 2 * k < count ? least * (1 + offset) : most * (1 - offset);
      });
    case Spectrum::one_large:
      return between_ends([least](Index) { return least; });
    case Spectrum::one_small:
      break;
  }
  return between_ends([most](Index) { return most; });
}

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
class RoundedRows : public SymmetricRows {
 public:
  RoundedRows(std::unique_ptr<SymmetricRows> unrounded, double grid) : unrounded_(std::move(unrounded)), grid_(grid) {}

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
                     const Eigenvalues& eigenvalues, double longest_row, double sweeps, bool has_splits) {
  const double root = std::sqrt(longest_row);
  double shift = 16 * (sweeps + (has_splits ? 1 : 0)) * 0x1p-53 * root * eigenvalues.most;
  // The off-diagonal part of a row has a norm of at most half the width of the spectrum.
  const double row_sum =
      eigenvalues.most + std::sqrt(longest_row - 1) * (eigenvalues.most - (has_splits ? 0 : eigenvalues.least)) / 2;
  if (const std::optional<double> grid = stationarity.grid_for(row_sum * (1 + 1e-6)); grid && !options.no_exact) {
    // Rounding errors of random sign move an eigenvalue by about 0.6 √length · grid, and by length/2 · grid at worst.
    const double worst = longest_row / 2 * *grid;
    if (std::min(worst, 1.5 * root * *grid) <= 1e-12 * eigenvalues.most && shift + worst < eigenvalues.least) {
      hessian.rows = std::make_unique<RoundedRows>(std::move(hessian.rows), *grid);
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
  Hessian hessian{.rows = split_variables(engine.build(rotations), core.splits),
                  .eigenvalues = eigenvalues.stored,
                  .batch = engine.block,
                  .cost_per_row = engine.cost_per_row,
                  .cuts = {core.linear(), core.linear() + 2 * core.splits}};

  const Index sweeps = rotations->pairs().sweeps();
  const double longest_row = rotations->pairs().longest_row();
  round_and_bound(hessian, options, stationarity, eigenvalues,
                  longest_row + std::min(longest_row, static_cast<double>(core.splits)), static_cast<double>(sweeps),
                  core.splits > 0);
  hessian.rows = prepend_linear_variables(std::move(hessian.rows), core.linear());
  if (*hessian.claims.eigenvalue_shift < eigenvalues.least) hessian.claims.zero_eigenvalues = core.zeros;
  hessian.claims.primal_unique = hessian.claims.zero_eigenvalues == 0;
  if (core.plan.window && *core.plan.window < options.n / std::max<Index>(1, 4 * sweeps)) {
    const Index reach = std::max<Index>(0, 2 * sweeps - 1) * *core.plan.window;
    hessian.claims.bandwidth = core.splits > 0 ? 2 * reach + 1 : reach;
  }
  return hessian;
}

HessianSize jacobi_size(const RandomOptions& options) {
  const CoreShape core(options);
  const auto size = static_cast<double>(core.plan.size);
  const double length = Growth(core.plan, options.pairing).mean_length(1e7);
  // Splitting a variable turns its diagonal entry into four, and under a window also its entries with its neighbours.
  // Without a window, an entry joins two split variables only by chance.
  const double diagonal_entries = size + 3 * static_cast<double>(core.splits);
  const bool is_local = core.plan.window && *core.plan.window < core.plan.size / 4;
  const double off_diagonal = (length - 1) * (is_local ? diagonal_entries : size * core.growth() * core.growth());
  const EngineChoice engine(core.plan, options.pairing);
  const double split_bytes = core.splits > 0 ? 80 * length * static_cast<double>(engine.block) : 0;
  return {diagonal_entries + off_diagonal, engine.memory_bytes + split_bytes,
          std::max(diagonal_entries + off_diagonal, size * engine.cost_per_row)};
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
