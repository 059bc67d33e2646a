// The family `energy`: investment and dispatch in a power system, over many periods, on a chain of buses.
//
//     minimise   Σ cost · capacity + Σ bid · generation + ½q · generation² + toll · flow
//     subject to generation + wind + η·discharge - charge + η'·flow from the bus before - flow = demand
//                level(t) = level(t-1) + charge - discharge,   |generation(t+1) - generation(t)| ≤ ramp
//                generation, wind, level, flow ≤ yield · capacity,   Σ emission factor · generation + unused = cap
//
// The capacities are long columns and the emissions are a dense row, so A is an arrowhead matrix over the periods.
//
// The optimum is planted zone by zone: structured/dispatch.hpp simulates a schedule and its prices for each of a few
// kinds of weather. Each bus copies the schedule of one zone, scaled to its own size, and the last bus exports its
// flow. The demand and the cap then follow from feasibility, and the bids, the tolls and the capacities' costs from
// stationarity.
//
// The linear program has q = 0. Along a sequence the load shifts in time.
#include <algorithm>

#include "families/structured/dispatch.hpp"
#include "families/structured/draws.hpp"

namespace qpforge::detail::families {
namespace {

class Energy final : public Formulas<Energy> {
  using enum Dispatch::Quantity;
  /// The kinds of sparse rows, in their order. The limits take one number for each capacity, from `limit` on.
  enum RowKind : std::uint8_t { balance, storage, limit, ramp = limit + Dispatch::capacities };

 public:
  explicit Energy(const Request& request)
      : buses_(
            std::max(std::clamp<Index>(request.n() / 150, 1, request.count("buses")),
                     support::quotient_up(request.n(), quantities * request.count("periods") + Dispatch::capacities))),
        periods_(nearest_quotient(request.n() / buses_ - Dispatch::capacities, quantities, 2)),
        changes_(periods_ - 1),
        places_(buses_ * periods_),
        first_capacity_(quantities * places_),
        unused_(first_capacity_ + Dispatch::capacities * buses_),
        curvature_(request.is_linear() ? 0 : request.real("curvature")),
        emission_price_(0.125 / Dispatch::emission_unit(request)),
        sizes_(request.stream(2)) {
    for (Index zone = 0; zone < std::min<Index>(buses_, most_zones); ++zone)
      zones_.emplace_back(periods_, zone, request);
    for (std::size_t zone = 0; zone < zones_.size(); ++zone)
      zones_[zone].trade(zones_[(zone + 1) % zones_.size()].prices);

    const std::vector<Axis> axes{{"bus", buses_}, {"period", periods_}};
    for (const char* name : {"generation", "wind", "level", "flow", "charge", "discharge"})
      traits_.add_variables(name, axes);
    traits_.add_variables("capacities", {{"kind", Dispatch::capacities}, {"bus", buses_}});
    traits_.add_variables("unused_emissions", {{"variable", 1}});
    traits_.add_rows("emissions", {{"row", 1}});
    traits_.add_rows("balance", axes);
    traits_.add_rows("storage", axes);
    traits_.dense_rows = 1;
    traits_.equalities = traits_.m();
    traits_.add_rows("limits", {{"kind", Dispatch::capacities}, {"bus", buses_}, {"period", periods_}});
    traits_.add_rows("ramps", {{"bus", buses_}, {"period", changes_}});
    traits_.has_bounds = traits_.has_b_lower = true;
    traits_.nnz_q = curvature_ > 0 ? static_cast<double>(places_) : 0;
    traits_.nnz_a = static_cast<double>(21 * places_ - periods_ - 3 * buses_ + 1);
    traits_.longest_row = 6;
    traits_.long_row = places_ + 1;
    traits_.long_column = periods_;
    traits_.table_bytes = 200 * static_cast<double>(periods_ * std::ssize(zones_));
    traits_.relative_cost = 1.5;
    traits_.largest_x = 8 + request.real("day-length");
    bound_sums(ReducedCosts(request, 1).magnitude());
    // A solution of Ax = 0 can choose the capacities freely, and they determine all other variables.
    traits_.claims = {.bandwidth = 0,
                      .zero_eigenvalues = traits_.n() - (curvature_ > 0 ? Index{places_} : 0),
                      .rank = traits_.n() - Dispatch::capacities * buses_};
  }

  support::Numbers x_at(support::Ids variables) const override {
    return evaluate_by_runs(variables, [this](Index j, Index count, double* x) {
      if (j >= first_capacity_) {
        *x = j == unused_ ? 0
                          : size((j - first_capacity_) % buses_) * Dispatch::capacity[(j - first_capacity_) / buses_];
        return Index{1};
      }
      const Place place = place_of(j);
      return scale_periods(size(place.bus), &zone(place.bus).x[place.kind][place.t],
                           std::min(count, periods_ - place.t), x);
    });
  }
  Sides bounds(Index j, double x) const {
    if (j >= first_capacity_) return {0, j == unused_ ? no_limit : 2 * x};
    const auto [quantity, bus, t] = place_of(j);
    return {quantity == generation ? size(bus) * Dispatch::least_generation : 0,
            quantity >= charge ? size(bus) * Dispatch::storage_power : no_limit};
  }
  support::Numbers z_at(support::Ids variables, const support::Numbers&) const override {
    return evaluate_by_runs(variables, [this](Index j, Index count, double* z) {
      if (j >= first_capacity_) {
        *z = j == unused_ ? -emission_price_ : 0;
        return Index{1};
      }
      const Place place = place_of(j);
      return scale_periods(1, &zone(place.bus).z[place.kind][place.t], std::min(count, periods_ - place.t), z);
    });
  }
  void q_row(Index j, Entries& out) const { out.add_if(curvature_ > 0 && j < places_, j, curvature_); }
  Repeats q_repeats(Index j) const { return {j < places_ ? places_ - j : traits_.n()}; }

  Index dense_part(Index /*row*/, support::Ids variables, SparseRows* out) const override {
    const Index count = build_rows(variables, 1, out, [this, place = Index{0}](Index j, Entries& entries) mutable {
      if (j < places_ || j == unused_) entries.add(place, j == unused_ ? 1 : zone(j / periods_).emission_factor);
      ++place;
    });
    if (out != nullptr) out->starts = {0, count};
    return count;
  }
  Repeats a_repeats(Index i) const {
    const auto [kind, bus, t] = place_of_row(i);
    if (kind == ramp) return {changes_ - t};
    return {kind == balance || (kind == storage && t > 0) ? periods_ - t : 1};
  }
  void a_row(Index i, Entries& out) const {
    const auto [kind, bus, t] = place_of_row(i);
    const auto at = [this, place = bus * periods_ + t](Index quantity) { return quantity * places_ + place; };
    if (kind == balance) {
      out.add(at(generation), 1);
      out.add(at(wind), 1);
      if (bus > 0) out.add(at(flow) - periods_, Dispatch::line_efficiency);
      out.add(at(flow), -1);
      out.add(at(charge), -1);
      out.add(at(discharge), Dispatch::storage_efficiency);
    } else if (kind == storage) {
      if (t > 0) out.add(at(level) - 1, -1);  // The initial level goes into b.
      out.add(at(level), 1);
      out.add(at(charge), -1);
      out.add(at(discharge), 1);
    } else if (kind == ramp) {
      out.add(at(generation), -1);
      out.add(at(generation) + 1, 1);
    } else {
      out.add(at(kind - limit), 1);
      out.add(first_capacity_ + (kind - limit) * buses_ + bus, -zone(bus).yield(kind - limit, t));
    }
  }
  Sides sides(Index i, double) const {
    const auto [kind, bus, t] = place_of_row(i);
    if (kind != ramp) return {.upper = 0};
    return {-size(bus) * zone(bus).ramp_limit, size(bus) * zone(bus).ramp_limit};
  }
  support::Numbers lambda_at(support::Ids rows) const override {
    return evaluate_by_runs(rows, [this](Index i, Index count, double* lambda) {
      if (i == 0) {
        *lambda = emission_price_;
        return Index{1};
      }
      const auto [kind, bus, t] = place_of_row(i);
      const Dispatch& own = zone(bus);
      const Index periods = std::min(count, (kind == ramp ? changes_ : periods_) - t);
      if (kind == balance) return scale_periods(-1, &own.prices[t], periods, lambda);
      const Dispatch::Series& series = kind == storage ? own.storage_values
                                       : kind == ramp  ? own.ramp_prices
                                                       : own.rents[kind - limit];
      return scale_periods(1, &series[t], periods, lambda);
    });
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_by_runs(variables, [this](Index j, Index count, double* sums) {
      if (j >= first_capacity_) {
        const Index k = j - first_capacity_;
        *sums = j == unused_ ? emission_price_ : 0.0 - zone(k % buses_).total_rents[k / buses_];
        return Index{1};
      }
      const Place place = place_of(j);
      const Index periods = std::min(count, periods_ - place.t);
      for (Index k = 0; k < periods; ++k) sums[k] = column_sum(place.kind, place.bus, place.t + k) + 0.0;
      return periods;
    });
  }

 private:
  /// The entry of Aᵀλ for one quantity of a bus in period t.
  double column_sum(Index quantity, Index bus, Index t) const {
    const Dispatch& own = zone(bus);
    const double price = own.prices[t];
    const double value = own.storage_values[t];
    switch (quantity) {
      case generation:
        return own.rents[generation][t] - price + own.emission_factor * emission_price_ - own.ramp_prices[t] +
               (t > 0 ? own.ramp_prices[t - 1] : 0);
      case wind:
        return own.rents[wind][t] - price;
      case level:
        return own.rents[level][t] + value - (t < changes_ ? own.storage_values[t + 1] : 0);
      case flow:
        return own.rents[flow][t] + price -
               (bus + 1 < buses_ ? Dispatch::line_efficiency * zone(bus + 1).prices[t] : 0);
      case charge:
        return price - value;
      default:
        return value - Dispatch::storage_efficiency * price;
    }
  }

  static constexpr Index most_zones = 8;

  /// The kind, bus and period of a variable or a sparse row.
  struct Place {
    Index kind;  ///< A Quantity or a RowKind.
    Index bus;
    Index t;
  };
  Place place_of(Index j) const {
    const Index kind = j / places_;
    const Index place = j - kind * places_;
    return {kind, place / periods_, place % periods_};
  }
  Place place_of_row(Index i) const {
    const Index change = i - 1 - ramp * places_;
    return change < 0 ? place_of(i - 1) : Place{ramp, change / changes_, change % changes_};
  }
  /// Writes scale · value for so many periods to `out`, and returns their number.
  static Index scale_periods(double scale, const double* value, Index periods, double* out) {
    for (Index k = 0; k < periods; ++k) out[k] = scale * value[k] + 0.0;
    return periods;
  }
  const Dispatch& zone(Index bus) const { return zones_[static_cast<std::size_t>(bus) % most_zones]; }
  double size(Index bus) const { return std::abs(sizes_.signed_real(bus, 2)); }

  void bound_sums(Magnitude threshold) {
    const Magnitude size{1.25, 0.25};
    const Magnitude output = size * Magnitude{Dispatch::capacity[generation], Dispatch::power_quantum};
    const Magnitude price{Dispatch::highest_price, Dispatch::price_quantum};
    const Magnitude rent = price * Magnitude{2, 0x1p-6} + threshold * Magnitude::of(0x1p-4);
    Magnitude total_rent = either(rent, price * Magnitude{1, Dispatch::availability_quantum});
    for (const Dispatch& zone : zones_)
      total_rent.largest = std::max(total_rent.largest, std::ranges::max(zone.total_rents));
    // The four sums are the emissions' row, any other row, a capacity's column and any other column.
    traits_.sums = {(output * Magnitude{1.25, 0.25}).times(static_cast<double>(places_)),
                    size * Magnitude{2 * traits_.largest_x, Dispatch::availability_quantum}, total_rent,
                    rent.times(8) + Magnitude::of(curvature_) * output};
  }

  support::Divisor buses_;
  support::Divisor periods_;
  support::Divisor changes_;  ///< The changes from a period to the next: periods_ - 1.
  support::Divisor places_;   ///< The number of pairs of a bus and a period.
  Index first_capacity_;
  Index unused_;  ///< The index of the last variable, which is the unused part of the cap on emissions.
  double curvature_;
  double emission_price_;
  random::Stream sizes_;
  std::vector<Dispatch> zones_;
};

}  // namespace

FamilyKind energy_family() {
  return structured<Energy>(
      "energy", "investment and dispatch over many periods, with wind, storage, ramps, lines and a cap on emissions",
      {{"buses",
        "B",
        "the least number of buses, if n allows; there are more once --periods is reached",
        {1, 1e6, true},
        {8, 6, 4, 3, 2}},
       {"periods", "T", "the largest number of periods", {2, 35040, true}, {8760, 8760, 8760, 8760, 8760}},
       refinable({"day-length",
                  "L",
                  "the number of periods in a day; more gives a finer time step",
                  {4, 2048, true},
                  {12, 24, 24, 48, 96}},
                 [](double n, const Request& request) { return n / (30 * request.real("buses")); }),
       quadratic({"curvature",
                  "Q",
                  "the curvature of the thermal plants' costs",
                  {1e-12, 1e6},
                  {0x1p-3, 0x1p-4, 0x1p-6, 0x1p-10, 0x1p-14}}),
       {"megatonnes",
        "0|1",
        "the unit of emissions: 0 for kt, or 1 for Mt, which scales their row badly",
        {0, 1, true},
        {0, 0, 1, 1, 1}},
       threshold_parameter({0, 1, 2, 4, 6})},
      make_structure<Energy>);
}

}  // namespace qpforge::detail::families
