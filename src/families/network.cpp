// Flows of several commodities through a network whose arcs they share:
//
//     minimise Σ costᵀf_k + ½f_kᵀDf_k   subject to   out - in = supply for each k,   Σ_k f_k ≤ capacity,   f ≥ 0
//
// The nodes stand in layers of lanes, and arcs lead to the same and the neighbouring lanes of the next layer. Supplies
// are in the first layer and demands in the last. Each commodity follows a winding route in each band of lanes, so most
// nodes carry nothing. The potentials fall by about 1 a layer, and the costs follow from them.
// Along a sequence the bends of the routes travel.
#include <algorithm>

#include "families/memo.hpp"
#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {
namespace {

class Network final : public Formulas<Network> {
 public:
  explicit Network(const Request& request)
      : commodities_(std::clamp<Index>(request.n() / 8, 1, request.count("commodities"))),
        lanes_(nearest_quotient(request.n() / (commodities_ * request.count("path-length")) + 2, 3, 2)),
        arcs_(3 * lanes_ - 2),
        layers_(nearest_quotient(request.n(), commodities_ * arcs_, 1)),
        node_layers_(layers_ + 1),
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

  double x(Index j) const {
    const Index layer = j / arcs_;
    const Index arc = j - layer * arcs_;
    const Index band = std::min((arc + 1) / (3 * band_lanes), bands_ - 1);
    const Index key = layer * bands_ + band;
    return flows_(key, [&] { return flows_in(layer, band); })[arc + 1 - 3 * band_lanes * band];
  }
  Sides bounds(Index, double) const { return {.lower = 0}; }
  double z(Index j, double x) const { return x == 0 ? -reduced_costs_(j) : 0; }
  void q_row(Index j, Entries& out) const { out.add_if(cost_order_.forward(j) >= linear_, j, 0.25); }

  void a_row(Index i, Entries& out) const {
    if (i >= traits_.equalities) {
      for (Index k = 0; k < commodities_; ++k) out.add(k * all_arcs_ + i - traits_.equalities, 1);
      return;
    }
    const Index lane = i % lanes_;
    const Index layer = i / lanes_ % node_layers_;
    const Index first = i / lanes_ / node_layers_ * all_arcs_ + layer * arcs_;
    const Range near{std::max<Index>(0, lane - 1), std::min<Index>(lanes_, lane + 2)};
    // The arc from lane a to lane b is number 2a + b of its layer.
    for (Index tail = near.begin; layer > 0 && tail < near.end; ++tail) out.add(first - arcs_ + 2 * tail + lane, -1);
    for (Index head = near.begin; layer < layers_ && head < near.end; ++head) out.add(first + 2 * lane + head, 1);
  }
  Sides sides(Index i, double ax) const {
    return {.upper = ax > 0 && may_be_full(i - traits_.equalities) ? ax : std::floor(ax) + 1};
  }
  double lambda(Index i) const {
    if (i >= traits_.equalities) return toll(i - traits_.equalities);
    return static_cast<double>(i / lanes_ % node_layers_ - layers_) - on_grid(potentials_.uniform(i) / 4, quantum);
  }
  double a_transposed_lambda(Index j) const {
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
  /// By tail, for the three heads. The last band takes up to 15 lanes.
  using BandFlows = std::array<float, 3 * (2 * band_lanes - 1)>;
  /// The route's flow leaves the lanes in the order in which it enters those of the next layer. `stacked_layer` counts
  /// through all commodities.
  [[gnu::noinline]] BandFlows flows_in(Index stacked_layer, Index band) const {
    const Index lanes = band == bands_ - 1 ? lanes_ - band * band_lanes : band_lanes;
    const Index route = band * commodities_ + stacked_layer / layers_;
    const double edge = edge_of(route, lanes, stacked_layer % layers_);
    const double next_edge = edge_of(route, lanes, stacked_layer % layers_ + 1);
    const auto share_within = [](double width) { return on_grid(std::clamp(width / route_width, 0.0, 1.0), quantum); };
    BandFlows flows{};
    for (auto tail = static_cast<Index>(edge); static_cast<double>(tail) < edge + route_width; ++tail) {
      for (Index head = tail - 1; head <= tail + 1; ++head) {
        const double here = edge - static_cast<double>(tail);
        const double next = next_edge - static_cast<double>(head);
        const double flow = share_within(1 - std::max(here, next)) - share_within(-std::min(here, next));
        flows[2 * tail + head + 1] = static_cast<float>(std::max(0.0, flow));  // A multiple of the quantum, up to 1.
      }
    }
    return flows;
  }
  /// Where a route begins across its band. It moves by less than a lane a layer.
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
  support::Divisor lanes_;
  support::Divisor arcs_;  ///< From one layer to the next.
  Index layers_;
  support::Divisor node_layers_;
  support::Divisor all_arcs_;
  Index linear_;
  double congestion_;
  random::Permutation cost_order_;
  ReducedCosts reduced_costs_;
  random::Stream routes_;
  random::Stream potentials_;
  random::Stream tolls_;
  Drift drift_;
  Index bands_ = std::max<Index>(1, lanes_ / band_lanes);
  Memo<BandFlows> flows_{std::min<Index>(commodities_ * layers_ * bands_, 1 << 14)};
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
