// The family `pde`: optimal control of Poisson's equation on a square or a cube.
//
//     minimise ½‖y - target‖² + ½α‖u‖²   subject to   -Δy = u + source,   -1 ≤ u ≤ 1,   y ≤ ceiling
//
// The equation is discretised by finite differences of width h, and its rows are multiplied by h².
//
// The planted state y is a smooth function with humps, flattened where it meets the ceiling. The planted adjoint λ is 0
// inside those flat parts, and gives the control by the projection formula u = clamp(h²λ/α, -1, 1). The source then
// follows from the equation and the target from stationarity, as in the method of manufactured solutions.
#include <algorithm>

#include "families/structured/grid.hpp"

namespace qpforge::detail::families {
namespace {

class Pde final : public Formulas<Pde> {
 public:
  explicit Pde(const Request& request)
      : grid_(request, static_cast<int>(request.count("dimensions")), 2),
        humps_(grid_, request),
        points_(grid_.size()),
        alpha_(request.real("control-weight")),
        ceiling_(on_grid(request.real("state-bound"), quantum)),
        h2_(1 / power_of_two_at_least(humps_.width() * humps_.width() / 16)),
        control_quantum_(std::clamp(power_of_two_at_most(0x1p-28 / alpha_), quantum, 0x1p-8)) {
    traits_.add_variables("state", grid_.axes());
    traits_.add_variables("control", grid_.axes());
    traits_.add_rows("pde", grid_.axes());
    traits_.equalities = points_;
    traits_.has_bounds = traits_.is_sum_of_squares = true;
    traits_.nnz_q = 2 * static_cast<double>(points_);
    traits_.nnz_a = grid_.laplacian_entries() + static_cast<double>(points_);
    traits_.longest_row = 2 * grid_.dimensions() + 2;
    traits_.largest_x = std::max(Humps::largest, ceiling_);
    const Magnitude state{Humps::largest, quantum};
    const Magnitude free_control{adjoint_height * Humps::largest / alpha_ + 1, control_quantum_};
    const Magnitude force = Magnitude::of(alpha_) * free_control;
    const double stencil = 4 * grid_.dimensions();
    traits_.sums = {state.times(stencil) + Magnitude::of(h2_) * Magnitude{1, quantum},
                    state.times(5) + (force * Magnitude::of(1 / h2_)).times(2 * stencil), force.times(3)};
    traits_.claims = {.primal_unique = true, .bandwidth = 0, .zero_eigenvalues = 0, .rank = points_};
  }

  support::Numbers x_at(support::Ids variables) const override {
    return evaluate_by_part(
        variables, [this](support::Ids points) { return states(points); },
        [this](support::Ids points) {
          return map_values(free_controls(humps_.at(points)), [](double free) { return std::clamp(free, -1.0, 1.0); });
        });
  }
  Sides bounds(Index j, double) const { return j < points_ ? Sides{.upper = ceiling_} : Sides{-1, 1}; }
  support::Numbers z_at(support::Ids variables, const support::Numbers&) const override {
    return evaluate_by_part(
        variables, [this](support::Ids points) { return contact_forces(points); },
        [this](support::Ids points) {
          return map_values(free_controls(humps_.at(points)),
                            [alpha = alpha_](double free) { return alpha * (free - std::clamp(free, -1.0, 1.0)); });
        });
  }
  void q_row(Index j, Entries& out) const { out.add(j, j < points_ ? 1 : alpha_); }
  Repeats q_repeats(Index j) const { return {j < points_ ? points_ - j : points_}; }

  Repeats a_repeats(Index i) const { return grid_.repeats(i, 1); }
  void a_row(Index i, Entries& out) const {
    grid_.laplacian(i, [&](Index point, double weight) { out.add(point, weight); });
    out.add(points_ + i, -h2_);
  }
  using Formulas::sides;  // Every row is an equality.
  support::Numbers lambda_at(support::Ids rows) const override { return adjoints(humps_.at(rows)); }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_by_part(
        variables, [this](support::Ids points) { return laplacian_of_adjoint(points); },
        [this](support::Ids points) {
          return map_values(lambda_at(points), [h2 = h2_](double lambda) { return -h2 * lambda; });
        });
  }

 private:
  static constexpr double quantum = 0x1p-24;
  static constexpr double adjoint_height = 4;
  static constexpr double bend = 0.25;

  /// The value of the hump function above which the state is at the ceiling.
  double contact() const { return ceiling_ + bend; }
  support::Numbers evaluate_by_part(support::Ids variables, const ImplicitVector& of_states,
                                    const ImplicitVector& of_controls) const {
    return evaluate_by_block(variables, traits_.blocks.variables, {of_states, of_controls});
  }

  /// The state follows the hump function, and a parabola joins it smoothly to the ceiling.
  support::Numbers states(support::Ids points) const {
    return map_values(humps_.at(points), [top = contact(), ceiling = ceiling_](double hump) {
      const double height = std::min(hump, top);
      const double into_bend = std::max(0.0, height - (ceiling - bend));
      return std::min(ceiling, on_grid(height - into_bend * into_bend / (4 * bend), quantum));
    });
  }
  /// The control before its projection onto [-1, 1], which is h²λ/α. It fades to 0 one mesh width inside the edge of
  /// contact: further in, the control only has to hold the state level.
  support::Numbers free_controls(support::Numbers heights) const {
    return map_values(std::move(heights),
                      [edge = contact() + 4 / humps_.width(), alpha = alpha_, grid = control_quantum_](double height) {
                        return on_grid(adjoint_height * height * std::clamp(1 - height / edge, 0.0, 1.0) / alpha, grid);
                      });
  }
  support::Numbers adjoints(support::Numbers heights) const {
    return map_values(free_controls(std::move(heights)),
                      [alpha = alpha_, inverse = 1 / h2_](double free) { return free * alpha * inverse; });
  }
  /// Applies -h²Δ to the adjoint, adding the stencil's terms in the order of their points.
  support::Numbers laplacian_of_adjoint(support::Ids points) const {
    support::Numbers sums(points.size(), 0.0);
    for (int axis = 0; axis < grid_.dimensions(); ++axis) add_multiple(-1, adjoints(humps_.at(points, axis, -1)), sums);
    add_multiple(2.0 * grid_.dimensions(), lambda_at(points), sums);
    for (int axis = grid_.dimensions() - 1; axis >= 0; --axis)
      add_multiple(-1, adjoints(humps_.at(points, axis, 1)), sums);
    return sums;
  }
  /// The multipliers of y ≤ ceiling. The adjoint has a kink near the edge of contact, so they are largest there.
  support::Numbers contact_forces(support::Ids points) const {
    support::Numbers forces = humps_.at(points);
    support::IdList touching;
    for (std::size_t k = 0; k < points.size(); ++k) {
      if (forces[k] >= contact()) touching.push_back(points[k]);
    }
    const support::Numbers kinks = laplacian_of_adjoint(touching);
    for (auto kink = kinks.begin(); double& force : forces)
      force = force < contact() ? 0 : on_grid(force - contact(), quantum) + std::max(0.0, -*kink++);
    return forces;
  }

  Grid grid_;
  Humps humps_;
  Index points_;
  double alpha_;
  double ceiling_;
  double h2_;               ///< h², on a scale that makes a hump about 4 wide.
  double control_quantum_;  ///< The control's grid. It is coarser for a smaller α, since h²λ/α is then larger.
};

/// The resolution at which one hump fills the grid.
double one_hump(double n, const Request& request) {
  return static_cast<double>(nearest_side(static_cast<Index>(n) / 2, static_cast<int>(request.count("dimensions"))) +
                             1);
}

}  // namespace

FamilyKind pde_family() {
  return structured<Pde>(
      "pde", "tracking under Poisson's equation, with bounds on the control and the state",
      {grid_parameter,
       resolution_parameter({6, 12, 25, 50, 50}, one_hump),
       {"dimensions", "D", "the number of dimensions of the grid: 2 or 3", {2, 3, true}, {2, 2, 2, 2, 2}},
       {"control-weight",
        "A",
        "the weight of the control in the objective",
        {1e-12, 1e6},
        {1, 0x1p-1, 0x1p-3, 0x1p-8, 0x1p-16}},
       {"state-bound",
        "Y",
        "the ceiling on the state, whose humps are about 1 high",
        {0.25, 100},
        {2, 0.75, 0.625, 0.625, 0.625}}});
}

}  // namespace qpforge::detail::families
