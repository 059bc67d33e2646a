// Flows of several commodities through a network whose arcs they share:
//
//     minimise Σ costᵀf_k + ½f_kᵀDf_k   subject to   out - in = supply for each k,   Σ_k f_k ≤ capacity,   f ≥ 0
//
// The nodes stand in layers of lanes, and arcs lead to the same and the neighbouring lanes of the next layer. Supplies
// are in the first layer and demands in the last. Each commodity follows a winding route in each band of lanes, so most
// nodes carry nothing. The potentials fall by about 1 a layer, and the costs follow from them.
// Along a sequence the bends of the routes travel.
#include <algorithm>

#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

class Network final : public Structure {
 public:
  explicit Network(const Request& request)
      : commodities_(std::clamp<Index>(request.n() / 8, 1, request.count("commodities"))),
        lanes_(nearest_quotient(request.n() / (commodities_ * request.count("path-length")) + 2, 3, 2)),
        arcs_(3 * lanes_ - 2),
        layers_(nearest_quotient(request.n(), commodities_ * arcs_, 1)),
        all_arcs_(layers_ * arcs_),
        linear_(std::llround(request.real("linear-costs") * static_cast<double>(commodities_ * all_arcs_))),
        congestion_(request.real("congestion")),
        cost_order_(commodities_ * all_arcs_, request.stream(0)),
        reduced_costs_(request, 1),
        routes_(request.stream(2)),
        potentials_(request.stream(3)),
        tolls_(request.stream(4)),
        drift_(request.drift()) {
    traits_.add_variables("flows", {{"commodity", commodities_}, {"layer", layers_}, {"arc", arcs_}});
    traits_.add_rows("conservation", {{"commodity", commodities_}, {"layer", layers_ + 1}, {"lane", lanes_}});
    traits_.equalities = traits_.m();
    traits_.add_rows("capacities", {{"layer", layers_}, {"arc", arcs_}});
    traits_.has_bounds = true;
    traits_.nnz_q = static_cast<double>(traits_.n() - linear_);
    traits_.nnz_a = 3 * static_cast<double>(traits_.n());
    traits_.longest_row = static_cast<double>(std::max<Index>(6, commodities_));
    traits_.relative_cost = 2.5;
    traits_.largest_x = 1;
    traits_.sums = {Magnitude{2 * static_cast<double>(layers_) + 4, quantum / 4} + reduced_costs_.magnitude()};
    // A commodity's rows add up to 0, and the capacities give the sum of all commodities' rows at each node.
    traits_.claims = {.primal_unique = linear_ == 0,
                      .bandwidth = 0,
                      .zero_eigenvalues = linear_,
                      .rank = all_arcs_ + (commodities_ - 1) * ((layers_ + 1) * lanes_ - 1)};
  }

  /// The route's flow leaves the lanes in the order in which it enters those of the next layer.
  double x(Index j) const override {
    const auto [commodity, layer, tail, head] = arc_of(j);
    const Index bands = std::max<Index>(1, lanes_ / band_lanes);
    const Index band = std::min(tail / band_lanes, bands - 1);
    const Range own{band * band_lanes, band == bands - 1 ? lanes_ : (band + 1) * band_lanes};
    const Index route = band * commodities_ + commodity;
    const double here = edge_of(route, own.size(), layer) - static_cast<double>(tail - own.begin);
    if (here >= 1 || here <= -route_width) return 0;
    const double next = edge_of(route, own.size(), layer + 1) - static_cast<double>(head - own.begin);
    const auto share_within = [](double lanes) { return on_grid(std::clamp(lanes / route_width, 0.0, 1.0), quantum); };
    return std::max(0.0, share_within(1 - std::max(here, next)) - share_within(-std::min(here, next)));
  }
  Sides bounds(Index) const override { return {.lower = 0}; }
  double z(Index j) const override { return x(j) == 0 ? -reduced_costs_(j) : 0; }
  void q_row(Index j, SparseRows& out) const override {
    if (cost_order_.forward(j) >= linear_) out.add(j, 0.25);
  }

  void a_row(Index i, SparseRows& out) const override {
    if (i >= traits_.equalities) {
      for (Index k = 0; k < commodities_; ++k) out.add(k * all_arcs_ + i - traits_.equalities, 1);
      return;
    }
    const Index lane = i % lanes_;
    const Index layer = i / lanes_ % (layers_ + 1);
    const Index first = i / lanes_ / (layers_ + 1) * all_arcs_ + layer * arcs_;
    const Range near{std::max<Index>(0, lane - 1), std::min(lanes_, lane + 2)};
    // The arc from lane a to lane b is number 2a + b of its layer.
    for (Index tail = near.begin; layer > 0 && tail < near.end; ++tail) out.add(first - arcs_ + 2 * tail + lane, -1);
    for (Index head = near.begin; layer < layers_ && head < near.end; ++head) out.add(first + 2 * lane + head, 1);
  }
  Sides sides(Index i, double ax) const override {
    return {.upper = ax > 0 && may_be_full(i - traits_.equalities) ? ax : std::floor(ax) + 1};
  }
  double lambda(Index i) const override {
    if (i >= traits_.equalities) return toll(i - traits_.equalities);
    return static_cast<double>(i / lanes_ % (layers_ + 1) - layers_) - on_grid(potentials_.uniform(i) / 4, quantum);
  }
  double a_transposed_lambda(Index j) const override {
    const auto [commodity, layer, tail, head] = arc_of(j);
    const Index first = (commodity * (layers_ + 1) + layer) * lanes_;
    return lambda(first + tail) - lambda(first + lanes_ + head) + toll(j % all_arcs_);
  }

 private:
  static constexpr double quantum = 0x1p-12;
  static constexpr Index band_lanes = 8;
  static constexpr double route_width = 1.5;

  struct Arc {
    Index commodity, layer, tail, head;
  };
  Arc arc_of(Index j) const {
    const Index arc = j % arcs_;
    const Index tail = (arc + 1) / 3;
    return {j / all_arcs_, j % all_arcs_ / arcs_, tail, arc - 2 * tail};
  }
  /// Where a route begins across its band of up to 15 lanes. It moves by less than a lane a layer.
  double edge_of(Index route, Index lanes, Index layer) const {
    const double turns = static_cast<double>(layer) / (48 + 64 * routes_.uniform(2 * route)) +
                         routes_.uniform(2 * route + 1) + drift_.time() / 2;
    return on_grid((static_cast<double>(lanes) - route_width) * (1 + random::portable::direction(turns).sin) / 2,
                   quantum);
  }
  bool may_be_full(Index arc) const { return tolls_.uniform(2 * arc) < congestion_; }
  double toll(Index arc) const {
    for (Index k = 0; may_be_full(arc) && k < commodities_; ++k) {
      if (x(k * all_arcs_ + arc) > 0) return std::abs(tolls_.signed_real(2 * arc + 1, 8)) / 4;
    }
    return 0;
  }

  Index commodities_;
  Index lanes_;
  Index arcs_;  ///< From one layer to the next.
  Index layers_;
  Index all_arcs_;
  Index linear_;
  double congestion_;
  random::Permutation cost_order_;
  ReducedCosts reduced_costs_;
  random::Stream routes_;
  random::Stream potentials_;
  random::Stream tolls_;
  Drift drift_;
};

}  // namespace

FamilyKind network_family() {
  return structured<Network>(
      "network", "flows of several commodities that share capacities; some costs are linear",
      {{"commodities", "K", "that share each arc", {1, 32, true}, {2, 2, 3, 3, 4}},
       {"path-length",
        "L",
        "arcs from a supply to a demand, roughly; the width follows from n",
        {8, 1e6, true},
        {8, 24, 64, 128, 300}},
       {"linear-costs", "F", "share of the flows that do not appear in Q", {0, 1}, {0, 0.25, 0.5, 0.75, 0.9}},
       {"congestion", "F", "share of the arcs in use that are full", {0, 1}, {0.1, 0.25, 0.25, 0.25, 0.25}},
       threshold_parameter({0, 1, 2, 4, 8})});
}

}  // namespace qpforge::detail::families
