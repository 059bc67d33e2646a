// The family `network`: flows f_k of several commodities k through a network whose arcs they share.
//
//     minimise   Σ_k cost_kᵀf_k + ½f_kᵀD_k f_k
//     subject to out - in = supply at each node for each k,   Σ_k f_k ≤ capacity,   f ≥ 0
//
// The nodes form a grid of layers and lanes. Arcs lead from each node to the same and the neighbouring lanes of the
// next layer. The supplies are in the first layer, and the demands in the last.
//
// The planted flow of each commodity follows one winding route in each band of about eight lanes, so most nodes carry
// nothing. Some arcs in use are full, and have a toll: the multiplier of their capacity. The node potentials fall by
// about 1 from a layer to the next. Stationarity then gives each arc the cost
//
//     potential of its tail - potential of its head - toll - D·f + a reduced cost if it is unused.
//
// In the linear program D = 0 and each route is a single path, which makes the optimum unique. Along a sequence the
// bends of the routes move.
#include <algorithm>

#include "families/amount.hpp"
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
        has_single_paths_(request.is_linear()),
        linear_(rounded_share(request.is_linear() ? 1 : request.real("linear-costs"), commodities_ * all_arcs_)),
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
    traits_.relative_cost = 2.1;
    traits_.largest_x = 1;
    traits_.sums = {Magnitude{2 * static_cast<double>(layers_) + 4, quantum / 4} + reduced_costs_.magnitude()};
    // The rank falls short of m, since each commodity's conservation rows add up to 0, and since the capacity rows
    // combine to the sum of all commodities' rows at each node.
    traits_.claims = {.primal_unique = linear_ == 0 || has_single_paths_,
                      .bandwidth = 0,
                      .zero_eigenvalues = linear_,
                      .rank = all_arcs_ + (commodities_ - 1) * ((layers_ + 1) * lanes_ - 1)};
  }

  /// A route's unit of flow is spread evenly over its width, and keeps its order from one layer to the next. An arc
  /// carries the part that lies in its tail's lane before, and in its head's lane after.
  support::Numbers x_at(support::Ids variables) const override {
    support::IdList places(variables.size());
    support::Numbers x(variables.size());
    // The first pass leaves each arc's number within its band in x, and its crossing in `places`.
    support::for_each_lane(x.size(), [variables, arcs = static_cast<double>(arcs_), bands = static_cast<double>(bands_),
                                      crossing = places.data(), out = x.data()](std::size_t k) {
      const double j = random::portable::to_double(variables[k]);
      const double stacked_layer = whole_quotient(j, arcs);
      const double arc = j - stacked_layer * arcs;
      const double band = std::min(whole_quotient(arc + 1, 3 * band_lanes), bands - 1);
      crossing[k] = random::portable::nearest(stacked_layer * bands + band);
      out[k] = arc - 3 * band_lanes * band;
    });
    const support::IdList crossings = merge_neighbours(places);
    const std::array edges = edges_at(crossings);
    support::for_each_lane(x.size(), [route_width = route_width(), edge = edges[0].data(), next_edge = edges[1].data(),
                                      place = places.data(), out = x.data()](std::size_t k) {
      const double tail = std::rint(out[k] * (1.0 / 3));
      const double here = edge[place[k]] - tail;
      const double next = next_edge[place[k]] - (out[k] - 2 * tail);
      const auto share_within = [route_width](double lanes) {
        return on_grid(std::clamp(lanes / route_width, 0.0, 1.0), quantum);
      };
      out[k] = std::max(0.0, share_within(1 - std::max(here, next)) - share_within(-std::min(here, next)));
    });
    return x;
  }
  Sides bounds(Index, double) const { return {.lower = 0}; }
  support::Numbers z_at(support::Ids variables, const support::Numbers& x) const override {
    return reduced_costs_.multipliers(variables, x, traits_.n());
  }
  Index q_rows(support::Ids variables, SparseRows* out) const override {
    const support::IdList ranks = cost_order_.forward(variables);
    return build_rows(variables, 1, out, [linear = linear_, rank = ranks.data()](Index j, Entries& entries) mutable {
      entries.add_if(*rank++ >= linear, j, 0.25);
    });
  }

  Repeats a_repeats(Index i) const {
    if (i >= traits_.equalities) return {all_arcs_};
    return {i % lanes_ == 0 ? 1 : lanes_ - 1 - i % lanes_, 3};
  }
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
  support::Numbers lambda_at(support::Ids rows) const override {
    return evaluate_by_block(rows, traits_.blocks.rows,
                             {[this](support::Ids nodes) { return negated_potentials(nodes); },
                              [this](support::Ids arcs) { return tolls(arcs); }});
  }
  /// An arc's entry is toll - 1 - noise(tail) + noise(head), since the multipliers of its ends differ by one layer and
  /// by their noise. Every operation is exact.
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    support::IdList tails(variables.size());
    support::IdList heads(variables.size());
    support::IdList arcs(variables.size());
    support::for_each_lane(variables.size(),
                           [variables, lanes = static_cast<double>(lanes_), per_layer = static_cast<double>(arcs_),
                            per_commodity = static_cast<double>(all_arcs_), tail = tails.data(), head = heads.data(),
                            shared = arcs.data()](std::size_t k) {
                             const double j = random::portable::to_double(variables[k]);
                             const double stacked_layer = whole_quotient(j, per_layer);
                             const double commodity = whole_quotient(j, per_commodity);
                             const double arc = j - stacked_layer * per_layer;
                             const double first = (stacked_layer + commodity) * lanes;
                             const double lane = whole_quotient(arc + 1, 3);
                             tail[k] = random::portable::nearest(first + lane);
                             head[k] = random::portable::nearest(first + lanes + arc - 2 * lane);
                             shared[k] = random::portable::nearest(j - commodity * per_commodity);
                           });
    support::Numbers sums = map_values(tolls(arcs), [](double toll) { return toll - 1; });
    add_multiple(-1, noise_at(tails), sums);
    add_multiple(1, noise_at(heads), sums);
    return sums;
  }

 private:
  static constexpr double quantum = 0x1p-12;
  static constexpr Index band_lanes = 8;

  /// Returns the ids without consecutive duplicates, and replaces each id by its place in that list.
  static support::IdList merge_neighbours(support::IdList& ids) {
    support::IdList merged(ids.size());
    Index count = 0;
    for (Index before = -1; Index & id : ids) {
      count += id != before ? 1 : 0;
      merged[count - 1] = before = id;
      id = count - 1;
    }
    merged.resize(count);
    return merged;
  }

  /// The width of a route, in lanes.
  double route_width() const { return has_single_paths_ ? 1 : 1.5; }

  /// The position of a route's lower edge within its band of up to 15 lanes, before and after each crossing. A crossing
  /// is the route's passage from one layer to the next, in which it moves by less than a lane. Crossings are numbered
  /// by commodity, layer and band.
  std::array<support::Numbers, 2> edges_at(support::Ids crossings) const {
    support::IdList routes(crossings.size());
    std::array edges{support::Numbers(crossings.size()), support::Numbers(crossings.size())};
    support::Numbers lanes(crossings.size());
    for (std::size_t k = 0; k < crossings.size(); ++k) {
      const Index band = crossings[k] % bands_;
      routes[k] = band * commodities_ + crossings[k] / bands_ / layers_;
      edges[0][k] = static_cast<double>(crossings[k] / bands_ % layers_);
      edges[1][k] = edges[0][k] + 1;
      lanes[k] = static_cast<double>(band == bands_ - 1 ? lanes_ - band * band_lanes : band_lanes);
    }
    const random::Words periods = routes_.bits(routes, 2);
    const random::Words phases = routes_.bits(routes, 2, 1);
    for (support::Numbers& layers : edges) {
      support::for_each_lane(layers.size(), [shift = drift_.time() / 2, route_width = route_width(),
                                             grid = has_single_paths_ ? 1 : quantum, period = periods.data(),
                                             phase = phases.data(), width = lanes.data(),
                                             out = layers.data()](std::size_t k) {
        const double turns = out[k] / (48 + 64 * random::as_uniform(period[k])) + random::as_uniform(phase[k]) + shift;
        out[k] = on_grid((width[k] - route_width) * (1 + random::portable::direction(turns).sin) / 2, grid);
      });
    }
    return edges;
  }
  bool may_be_full(Index arc) const { return tolls_.uniform(2 * arc) < congestion_; }
  /// The multipliers of these arcs' capacities.
  support::Numbers tolls(support::Ids arcs) const {
    const random::Words chances = tolls_.bits(arcs, 2);
    const support::IdList places = places_where(
        std::ssize(arcs),
        [share = congestion_, chance = chances.data()](Index k) { return random::as_uniform(chance[k]) < share; });
    const support::IdList congested = support::ids_at(places, arcs);
    support::Numbers flows(congested.size(), 0.0);
    for (Index commodity = 0; commodity < commodities_; ++commodity)
      add_multiple(1, x_at(support::counted_from(-commodity * all_arcs_, congested)), flows);
    const random::Words sizes = tolls_.bits(congested, 2, 1);
    support::Numbers tolls(arcs.size(), 0.0);
    for (std::size_t k = 0; k < places.size(); ++k)
      tolls[places[k]] = static_cast<double>(flows[k] > 0) * std::abs(random::as_signed_real(sizes[k], 8)) / 4;
    return tolls;
  }
  support::Numbers noise_at(support::Ids nodes) const {
    support::Numbers noise(nodes.size());
    const random::Words words = potentials_.bits(nodes, 1);
    support::for_each_lane(noise.size(), [word = words.data(), out = noise.data()](std::size_t k) {
      out[k] = on_grid(random::as_uniform(word[k]) / 4, quantum);
    });
    return noise;
  }
  /// The multipliers of these nodes' conservation rows, which are the negated potentials.
  support::Numbers negated_potentials(support::Ids nodes) const {
    support::Numbers levels =
        evaluate_each(nodes, [this](Index i) { return static_cast<double>(i / lanes_ % node_layers_ - layers_); });
    add_multiple(-1, noise_at(nodes), levels);
    return levels;
  }

  Index commodities_;
  support::Divisor lanes_;
  support::Divisor arcs_;  ///< The number of arcs from one layer to the next.
  support::Divisor layers_;
  support::Divisor node_layers_;
  support::Divisor all_arcs_;
  bool has_single_paths_;
  Index linear_;  ///< The number of flows that have no entry in Q.
  double congestion_;
  random::Permutation cost_order_;
  ReducedCosts reduced_costs_;
  random::Stream routes_;
  random::Stream potentials_;
  random::Stream tolls_;
  Drift drift_;
  support::Divisor bands_{std::max<Index>(1, lanes_ / band_lanes)};
};

}  // namespace

FamilyKind network_family() {
  return structured<Network>(
      "network", "flows of several commodities that share capacities; some costs are linear",
      {{"commodities", "K", "the number of commodities that share each arc", {1, 32, true}, {2, 2, 3, 3, 4}},
       refinable({"path-length",
                  "L",
                  "the approximate number of arcs from a supply to a demand; the network's width follows from n",
                  {8, 1e6, true},
                  {8, 24, 64, 128, 300}},
                 [](double n, const Request&) { return n / 100; }),
       quadratic(
           {"linear-costs", "F", "the share of the flows that do not appear in Q", {0, 1}, {0, 0.25, 0.5, 0.75, 0.9}}),
       {"congestion", "F", "the share of the arcs in use that are full", {0, 1}, {0.1, 0.25, 0.25, 0.25, 0.25}},
       threshold_parameter({0, 1, 2, 4, 8})},
      make_structure<Network>);
}

}  // namespace qpforge::detail::families
