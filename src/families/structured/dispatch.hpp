#pragma once

#include <array>

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {

/// What a bus of the family `energy` does in each period, and the prices under which that is optimal.
///
/// The dispatch follows the load that the wind leaves. The price is the one that makes the storage's own schedule
/// optimal at no cost. The bids of the thermal plant and the tolls of the line then follow from the prices.
struct Dispatch {
  /// The variables of a period. Those before `charge` are limited by a capacity that is a variable too.
  enum Quantity : std::uint8_t { generation, wind, level, flow, charge, discharge, quantities };
  static constexpr Index capacities = charge;
  using Series = std::vector<double>;

  static constexpr double least_generation = 1;
  static constexpr double storage_power = 0.5;
  static constexpr std::array<double, capacities> capacity{3, 2, 0.5, 0.25};
  static constexpr double storage_efficiency = 0.875;
  static constexpr double line_efficiency = 0.96875;
  static constexpr double power_quantum = 0x1p-6;
  static constexpr double availability_quantum = 0x1p-14;
  static constexpr double price_quantum = 0x1p-14;
  static constexpr double highest_price = 4;

  /// About what a GWh from a thermal plant emits.
  static double emission_unit(const Request& request) { return request.count("megatonnes") == 1 ? 0x1p-11 : 0.5; }

  /// Sets all but the line. Each `zone` has other weather.
  Dispatch(Index periods, Index zone, const Request& request);
  /// Sends power down the line to a bus that has these prices.
  void trade(const Series& next_prices);

  /// How much of a quantity one unit of its capacity allows.
  double yield(Index quantity, Index t) const {
    return quantity == wind ? availability[t] : quantity == level ? storage_periods : 1;
  }

  double ramp_limit;
  double storage_periods;  ///< That it takes to fill the storage.
  double emission_factor;  ///< For a GWh.
  Series availability;     ///< Of the wind. A sequence does not change it, since it stands in A.
  std::array<Series, quantities> x;
  std::array<Series, quantities> z;
  Series prices;
  Series storage_values;                         ///< Of a unit in the storage.
  Series ramp_prices;                            ///< Of the change from each period to the next.
  std::array<Series, capacities> rents;          ///< The multipliers of the capacities' rows.
  std::array<double, capacities> total_rents{};  ///< Over all periods, for one unit. They equal the capacities' costs.

 private:
  void run_storage(const Series& load, const random::Stream& draws);
  void run_plants(const Series& load);
  void add_rent(Quantity quantity, Index t, double rent);

  support::Numbers thresholds_;  ///< Three for each period: how near a limit is to not binding.
};

}  // namespace qpforge::detail::families
