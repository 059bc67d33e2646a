// Optimal control of Poisson's equation on a square or a cube:
//
//     minimise ½‖y - target‖² + ½α‖u‖²   subject to   -Δy = u + source,   -1 ≤ u ≤ 1,   y ≤ ceiling
//
// The state is smooth, and flat where it meets the ceiling. The adjoint λ is 0 there, and gives the control by the
// projection formula u = clamp(h²λ/α). The source and the target follow, as in the method of manufactured solutions.
#include <algorithm>

#include "families/memo.hpp"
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

  double x(Index j) const {
    return j < points_ ? states_(j, [&] { return state(j); }) : std::clamp(free_control(j - points_), -1.0, 1.0);
  }
  Sides bounds(Index j, double) const { return j < points_ ? Sides{.upper = ceiling_} : Sides{-1, 1}; }
  double z(Index j, double x) const {
    if (j >= points_) return alpha_ * (free_control(j - points_) - x);
    const double excess = humps_(j) - contact();
    // The adjoint has a kink near the edge of contact, so the multiplier is largest there.
    return excess < 0 ? 0 : on_grid(excess, quantum) + std::max(0.0, -a_transposed_lambda(j));
  }
  void q_row(Index j, Entries& out) const { out.add(j, j < points_ ? 1 : alpha_); }

  void a_row(Index i, Entries& out) const {
    grid_.laplacian(i, [&](Index point, double weight) { out.add(point, weight); });
    out.add(points_ + i, -h2_);
  }
  double lambda(Index i) const { return free_control(i) * alpha_ / h2_; }
  double a_transposed_lambda(Index j) const {
    if (j >= points_) return -h2_ * lambda(j - points_);
    double sum = 0;
    grid_.laplacian(
        j, [&](Index point, double weight) { sum += weight * adjoints_(point, [&] { return lambda(point); }); });
    return sum;
  }

 private:
  static constexpr double quantum = 0x1p-24;
  static constexpr double adjoint_height = 4;
  static constexpr double bend = 0.25;

  /// The height of a hump from which the state is at the ceiling.
  double contact() const { return ceiling_ + bend; }
  /// A parabola joins the hump to its flat top.
  double state(Index point) const {
    const double height = std::min(humps_(point), contact());
    const double into_bend = std::max(0.0, height - (ceiling_ - bend));
    return std::min(ceiling_, on_grid(height - into_bend * into_bend / (4 * bend), quantum));
  }
  /// h²λ/α. It fades to 0 a mesh width inside the edge of contact: from there the control only holds the state level.
  double free_control(Index point) const {
    const double height = humps_(point);
    const double fade = std::clamp(1 - height / (contact() + 4 / humps_.width()), 0.0, 1.0);
    return on_grid(adjoint_height * height * fade / alpha_, control_quantum_);
  }

  Grid grid_;
  Humps humps_;
  Index points_;
  double alpha_;
  double ceiling_;
  double h2_;               ///< The squared mesh width, with a hump about 4 wide. The rows are multiplied by it.
  double control_quantum_;  ///< Coarser as α falls, since h²λ/α then grows.
  Memo<double> states_{grid_.stencil_span()};
  Memo<double> adjoints_{grid_.stencil_span()};
};

}  // namespace

FamilyKind pde_family() {
  return structured<Pde>(
      "pde", "tracking under Poisson's equation, with bounds on the control and the state",
      {grid_parameter,
       resolution_parameter({6, 12, 25, 50, 50}),
       {"dimensions", "D", "of the grid: 2 or 3", {2, 3, true}, {2, 2, 2, 2, 2}},
       {"control-weight", "A", "of the control in the objective", {1e-12, 1e6}, {1, 0x1p-1, 0x1p-3, 0x1p-8, 0x1p-16}},
       {"state-bound",
        "Y",
        "the ceiling on the state, whose humps are about 1 high",
        {0.25, 100},
        {2, 0.75, 0.625, 0.625, 0.625}}});
}

}  // namespace qpforge::detail::families
