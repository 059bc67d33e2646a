#include "families/structured/dispatch.hpp"

#include <algorithm>

#include "families/structured/draws.hpp"

namespace qpforge::detail::families {

Dispatch::Dispatch(Index periods, Index zone, const Request& request)
    : ramp_limit(std::max(power_quantum, power_of_two_at_most(8 / request.real("day-length")))),
      storage_periods(std::ceil(request.real("day-length") * (0.25 + request.stream(0).uniform(2 * zone) / 4))),
      emission_factor(std::abs(request.stream(0).signed_real(2 * zone + 1, 2)) * emission_unit(request)),
      thresholds_(ReducedCosts(request, 1)(support::ids_of({3 * zone * periods, 3 * (zone + 1) * periods}))) {
  for (Series* series : {&availability, &prices, &storage_values, &ramp_prices}) series->resize(periods);
  for (Series& series : x) series.resize(periods);
  z = x;
  rents.fill(Series(periods));

  const random::Stream weather = request.stream(4 + 2 * zone);
  const double day = request.real("day-length");
  const double time = request.drift().time();
  Series load(periods);
  for (Index t = 0; t < periods; ++t) {
    // Wave k has a random phase. Its period is `days`, and up to a quarter longer for k > 0.
    const auto wave = [&](Index k, double days, double shift) {
      const double length = days * day * (k == 0 ? 1 : 1 + weather.uniform(2 * k) / 4);
      return random::portable::direction(static_cast<double>(t) / length + weather.uniform(2 * k + 1) + shift).sin;
    };
    const double speed = 0.5 + 0.3 * wave(1, 3, 0) + 0.15 * wave(2, 0.6, 0) + 0.1 * (weather.uniform(8 + t) - 0.5);
    availability[t] = std::max(availability_quantum, on_grid(speed * speed * speed, availability_quantum));
    load[t] = 0.6 * wave(0, 1, time) + 0.3 * wave(3, 5, time) + 0.6 * (0.2 - availability[t]);
  }
  run_storage(load, request.stream(5 + 2 * zone));
  run_plants(load);
}

void Dispatch::add_rent(Quantity quantity, Index t, double rent) {
  rents[quantity][t] = rent;
  total_rents[quantity] += yield(quantity, t) * rent;
}

// The value of stored energy is constant, except that it rises after the storage was full and falls after it was empty.
// The storage charges at a price equal to that value, discharges at the value divided by its efficiency, and is idle at
// any price in between. At full power the price may lie further out.
void Dispatch::run_storage(const Series& load, const random::Stream& draws) {
  const double full = storage_periods * capacity[level];
  double stored = on_grid(full / 2, power_quantum);
  double selling_price = 0.75;
  for (Index t = 0; t < std::ssize(load); ++t) {
    const double wanted_power = on_grid(std::max(0.0, std::abs(load[t]) - 0.1), power_quantum);
    const double power = std::min({wanted_power, storage_power, load[t] < 0 ? full - stored : stored});
    if (power > 0 && (stored == full || stored == 0)) {
      const double spread = on_grid((1 + draws.uniform(t)) / 6, 0x1p-8);
      selling_price = stored == full ? std::max(selling_price, 0.75 + spread) : std::min(selling_price, 0.75 - spread);
      const double rise = storage_efficiency * selling_price - storage_values[t - 1];
      if (stored == full) add_rent(level, t - 1, rise);
      if (stored == 0) z[level][t - 1] = rise;
    }
    x[load[t] < 0 ? charge : discharge][t] = power;
    x[level][t] = stored += load[t] < 0 ? power : -power;

    const double value = storage_values[t] = storage_efficiency * selling_price;
    const double beyond = power == storage_power ? 4 * (wanted_power - power) : 0;
    const double waiting = value + (selling_price - value) * std::clamp(on_grid(0.5 + load[t], 0.125), 0.125, 0.875);
    prices[t] = power == 0 ? waiting : load[t] < 0 ? std::max(0.0, value - beyond) : selling_price + beyond;
    z[charge][t] = value - prices[t];
    z[discharge][t] = storage_efficiency * prices[t] - value;
  }
}

// The wind's rent is the price, and the wind is curtailed where the price is 0. The thermal plant follows the load as
// fast as its ramp limit allows.
void Dispatch::run_plants(const Series& load) {
  constexpr double usual_bid = 0.75;
  Series& output = x[generation];
  for (Index t = 0; t < std::ssize(load); ++t) {
    x[wind][t] = availability[t] * capacity[wind] * (prices[t] > 0 ? 1 : 0.5);
    add_rent(wind, t, prices[t]);

    output[t] = std::clamp(on_grid(2 + 2 * load[t], power_quantum), least_generation, capacity[generation]);
    if (t > 0 && std::abs(output[t] - output[t - 1]) >= ramp_limit) {
      const double direction = output[t] > output[t - 1] ? 1 : -1;
      output[t] = output[t - 1] + direction * ramp_limit;
      ramp_prices[t - 1] = direction * thresholds_[3 * t] / 16;
    }
    const double threshold = thresholds_[3 * t + 1] / 16;
    if (output[t] == capacity[generation]) add_rent(generation, t, std::max(0.0, prices[t] - usual_bid) + threshold);
    if (output[t] == least_generation) z[generation][t] = std::min(0.0, prices[t] - usual_bid) - threshold;
  }
}

void Dispatch::trade(const Series& next_prices) {
  for (Index t = 0; t < std::ssize(prices); ++t) {
    const double gain = line_efficiency * next_prices[t] - prices[t];
    x[flow][t] = std::clamp(on_grid(gain / 2, power_quantum), 0.0, capacity[flow]);
    if (x[flow][t] == capacity[flow]) add_rent(flow, t, gain / 2);
    if (x[flow][t] == 0) z[flow][t] = std::min(0.0, gain) - thresholds_[3 * t + 2] / 16;
  }
}

}  // namespace qpforge::detail::families
