// The family `obstacle`: a membrane, or a simply supported plate, that a load presses onto an obstacle.
//
//     minimise ½uᵀKu - loadᵀu   subject to   u ≥ obstacle,   with K = -Δ for a membrane and Δ² for a plate
//
// The planted displacement u is a smooth function with humps. Where u exceeds --contact-height it touches the obstacle,
// and has a contact force -z > 0. Elsewhere the obstacle lies a gap below it. The gap and the force both fade to 0 at
// the edge of contact. Stationarity then gives load = Ku + z.
#include <algorithm>

#include "families/structured/grid.hpp"

namespace qpforge::detail::families {
namespace {

struct StencilPoint {
  Index down, across;
  double weight;
};
// clang-format off
constexpr std::array<StencilPoint, 13> biharmonic{{
                              {-2, 0,  1},
                {-1, -1,  2}, {-1, 0, -8}, {-1, 1,  2},
    {0, -2, 1}, { 0, -1, -8}, { 0, 0, 20}, { 0, 1, -8}, {0, 2, 1},
                { 1, -1,  2}, { 1, 0, -8}, { 1, 1,  2},
                              { 2, 0,  1}}};
// clang-format on

class Obstacle final : public Formulas<Obstacle> {
 public:
  explicit Obstacle(const Request& request)
      : grid_(request, 2, 1),
        humps_(grid_, request),
        is_plate_(request.count("plate") == 1),
        contact_(request.real("contact-height")),
        roughness_(request.real("roughness")),
        forces_(request.stream(1)) {
    // K is scaled so that a hump of height 1 takes a load of about 1.
    const double per_laplacian = humps_.width() * humps_.width() / 20;
    stiffness_ = power_of_two_at_most(is_plate_ ? per_laplacian * per_laplacian : per_laplacian);
    const Magnitude row = Magnitude::of(stiffness_).times(is_plate_ ? 64 : 8);
    // The grid to which u is rounded is so fine that the rounding does not show in the load.
    quantum_ = std::min(0x1p-20, 0x1p-4 / row.largest);

    traits_.add_variables("displacement", grid_.axes());
    traits_.has_bounds = true;
    const auto side = static_cast<double>(grid_.side(0));
    traits_.nnz_q = grid_.laplacian_entries() + (is_plate_ ? 4 * (side - 1) * (side - 1) + 4 * side * (side - 2) : 0);
    traits_.longest_row = is_plate_ ? 13 : 5;
    traits_.largest_x = 32;
    traits_.sums = {row * Magnitude{Humps::largest, quantum_} + Magnitude{256, quantum_}, {32, quantum_}};
    traits_.claims = {.primal_unique = true,
                      .dual_unique = true,
                      .bandwidth = std::min(grid_.size() - 1, grid_.side(0) * (is_plate_ ? 2 : 1)),
                      .zero_eigenvalues = 0,
                      .rank = 0};
  }

  support::Numbers x_at(support::Ids points) const override {
    return map_values(humps_.at(points), [grid = quantum_](double height) { return on_grid(height, grid); });
  }
  Sides bounds(Index j, double x) const {
    const double below = std::max(0.0, contact_ - humps_(j));
    return {.lower = x - on_grid(below * below * (is_plate_ ? below : 1), quantum_)};
  }
  support::Numbers z_at(support::Ids points, const support::Numbers&) const override {
    support::Numbers z = humps_.at(points);
    const random::Words words = forces_.bits(points, 1);
    support::for_each_lane(z.size(), [contact = contact_, roughness = roughness_, is_plate = is_plate_, grid = quantum_,
                                      word = words.data(), out = z.data()](std::size_t k) {
      const double above = std::max(0.0, out[k] - contact);
      const double unevenness = 1 + roughness * (2 * random::as_uniform(word[k]) - 1);
      out[k] = 0.0 - on_grid(unevenness * above * (is_plate ? 32 * above : 4), grid);
    });
    return z;
  }

  Repeats q_repeats(Index j) const { return grid_.repeats(j, is_plate_ ? 2 : 1); }
  void q_row(Index j, Entries& out) const {
    if (!is_plate_) return grid_.laplacian(j, [&](Index point, double weight) { out.add(point, stiffness_ * weight); });
    const Index side = grid_.side(0);
    const std::array<Index, 3> at = grid_.coordinates(j);
    const auto is_inside = [&](Index down, Index across) {
      return std::min(at[0] + down, at[1] + across) >= 0 && std::max(at[0] + down, at[1] + across) < side;
    };
    if (is_inside(-2, -2) && is_inside(2, 2)) {
#pragma GCC unroll 13
      for (const auto [down, across, weight] : biharmonic) out.add(j + down * side + across, stiffness_ * weight);
      return;
    }
    // An entry of the squared Laplacian sums over walks of two steps. Near the boundary, the diagonal loses the walks
    // that would leave the grid.
    const auto walks_outside = std::ranges::count(std::array{at[0], at[1], side - 1 - at[0], side - 1 - at[1]}, 0);
    for (const auto [down, across, weight] : biharmonic) {
      const double lost = down == 0 && across == 0 ? static_cast<double>(walks_outside) : 0;
      if (is_inside(down, across)) out.add(j + down * side + across, stiffness_ * (weight - lost));
    }
  }

  using Formulas::a_row, Formulas::sides, Formulas::lambda, Formulas::a_transposed_lambda;  // There are no rows.

 private:
  Grid grid_;
  Humps humps_;
  bool is_plate_;
  double contact_;
  double roughness_;
  random::Stream forces_;
  double stiffness_;
  double quantum_;
};

}  // namespace

FamilyKind obstacle_family() {
  return structured<Obstacle>(
      "obstacle", "a membrane or a plate that rests on an obstacle: bounds only",
      {grid_parameter,
       resolution_parameter({8, 32, 24, 36, 70}, [](double n, const Request&) { return std::sqrt(n) + 1; }),
       {"plate",
        "0|1",
        "the kind of body: 0 for a membrane, or 1 for a plate, whose Q is the square of a membrane's Laplacian",
        {0, 1, true},
        {0, 0, 1, 1, 1}},
       {"contact-height",
        "Y",
        "the height above which the humps, which are about 1 high, touch the obstacle",
        {0, 1},
        {0.5, 0.5, 0.5, 0.5, 0.5}},
       {"roughness",
        "F",
        "the relative random variation of the contact force between neighbouring points",
        {0, 1},
        {0, 0, 0, 0.5, 1}}});
}

}  // namespace qpforge::detail::families
