#pragma once

#include <array>

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// The optimal dispatch of one bus of the family `energy` in each period, and the prices that make it optimal.
///
/// The dispatch follows the load that remains after the wind. The price is chosen so that the schedule of the storage,
/// which has no cost of its own, is optimal. The bids of the thermal plant and the tolls of the line then follow from
/// the prices.
struct Dispatch {
  /// The variables of a period. Each one before `charge` is limited by a capacity, which is a variable too.
  enum Quantity : std::uint8_t { generation, wind, level, flow, charge, discharge, quantities };
  static constexpr Index capacities = charge;  ///< How many quantities have a capacity.
  using Series = std::vector<double>;          ///< A value for each period.

  static constexpr double least_generation = 1;
  static constexpr double storage_power = 0.5;
  static constexpr std::array<double, capacities> capacity{3, 2, 0.5, 0.25};
  static constexpr double storage_efficiency = 0.875;
  static constexpr double line_efficiency = 0.96875;
  static constexpr double power_quantum = 0x1p-6;
  static constexpr double availability_quantum = 0x1p-14;
  static constexpr double price_quantum = 0x1p-14;
  static constexpr double highest_price = 4;

  /// The approximate emissions of a GWh from a thermal plant, in Mt or kt.
  static double emission_unit(const Request& request) { return request.count("megatonnes") == 1 ? 0x1p-11 : 0.5; }

  /// Plans everything except the flow on the line, which trade() adds. Each `zone` has different weather.
  Dispatch(Index periods, Index zone, const Request& request);
  /// Plans the flow on the line to the next bus, which has these prices.
  void trade(const Series& next_prices);

  /// How much of a quantity one unit of its capacity allows.
  double yield(Index quantity, Index t) const {
    return quantity == wind ? availability[t] : quantity == level ? storage_periods : 1;
  }

  double ramp_limit;
  double storage_periods;  ///< The periods that it takes to fill the storage.
  double emission_factor;  ///< The emissions of a GWh from this bus's thermal plant.
  Series availability;     ///< The wind's yield in each period. It is a part of A, so a sequence does not change it.
  std::array<Series, quantities> x;
  std::array<Series, quantities> z;
  Series prices;                         ///< The multipliers of the balance rows, negated.
  Series storage_values;                 ///< The multipliers of the storage rows: what stored energy is worth.
  Series ramp_prices;                    ///< The multipliers of the ramp limits between each period and the next.
  std::array<Series, capacities> rents;  ///< The multipliers of the rows quantity ≤ yield · capacity.
  /// Σ yield · rent over all periods, for each capacity. Stationarity makes this the capacity's cost.
  std::array<double, capacities> total_rents{};

 private:
  void run_storage(const Series& load, const random::Stream& draws);
  void run_plants(const Series& load);
  void add_rent(Quantity quantity, Index t, double rent);

  /// Three random sizes for each period, for the multipliers of a binding ramp, a binding limit of the plant, and an
  /// unused line. A small one means that the limit nearly does not bind.
  support::Numbers thresholds_;
};

}  // namespace qpforge::detail::families
