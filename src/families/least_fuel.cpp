// The linear program of the family `control`: a chain of k integrators runs a slalom with the least fuel.
//
//     minimise Σ u⁺ + u⁻   subject to   x(t+1) = Ax(t) + B(u⁺(t) - u⁻(t)),   0 ≤ u⁺, u⁻ ≤ 1,   x within a box,
//                                       the position passes each gate,   the final state is given
//
// The gates are bounds on the position, to the left and to the right in turn. The optimum is planted from its costates,
// the multipliers of the dynamics. The first costate jumps at each gate, and each other is a running sum of the one
// before. The last, times the time step, is the switching function of Pontryagin's principle: the input is ±1 where
// that exceeds 1 in magnitude, and 0 elsewhere. Its magnitude never equals 1, so the optimum is unique. The states are
// running sums of that input, and each gate is placed where the position passes.
//
// Along a sequence the horizon recedes.
#include <algorithm>
#include <numeric>

#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {
namespace {

/// A signal over one leg of the slalom, from a gate to the next. On the following leg it has the opposite sign.
using Leg = std::vector<double>;

/// The signal y with y(t+1) = y(t) + factor · slopes(t), started so that it changes sign from each leg to the next.
Leg running_sum(const Leg& slopes, double factor) {
  Leg sums{-factor * std::accumulate(slopes.begin(), slopes.end(), 0.0) / 2};
  for (std::size_t t = 1; t < slopes.size(); ++t) sums.push_back(sums.back() + factor * slopes[t - 1]);
  return sums;
}

Leg advance_one_stage(Leg signal) {
  std::rotate(signal.begin(), signal.begin() + 1, signal.end());
  signal.back() = -signal.back();
  return signal;
}

/// The optimal states, input and costates over one leg.
struct Slalom {
  Slalom(Index integrators, Index arc, const random::Stream& draws)
      : stages(2 * arc + 1 + draws.below(0, arc)),
        step(1 / power_of_two_at_least(static_cast<double>(arc))),
        states(integrators + 1),
        costates{Leg(stages, 1.0)} {
    while (std::ssize(costates) < integrators)
      costates.push_back(running_sum(advance_one_stage(costates.back()), -step));
    // The factor's odd numerator divides every value of the switching function, so none of them is 1.
    const double factor = static_cast<double>(9 + 2 * draws.below(1, 2)) / 8 /
                          power_of_two_at_most(step * Magnitude::of(costates.back()).largest);
    for (Leg& costate : costates) {
      for (double& value : costate) value *= factor;
    }
    for (const double costate : costates.back())
      states.back().push_back(std::abs(step * costate) > 1 ? std::copysign(1.0, costate) : 0);
    for (Index k = integrators - 1; k >= 0; --k) states[k] = running_sum(states[k + 1], step);
    for (const Leg& state : states) limits.push_back(2 * power_of_two_at_least(Magnitude::of(state).largest));
  }

  support::Divisor stages;  ///< The stages of a leg.
  double step;              ///< The time step.
  std::vector<Leg> states;  ///< The position, the velocity and so on, and last the input.
  std::vector<Leg> costates;
  std::vector<double> limits;  ///< The half-width of the box for each state. The optimum stays strictly inside it.
};

class LeastFuel final : public Formulas<LeastFuel> {
 public:
  explicit LeastFuel(const Request& request)
      : order_(request.count("integrators")),
        horizon_(request.n() > 0 ? nearest_quotient(request.n(), order_ + 2, 2) : request.count("horizon")),
        states_(horizon_ * order_),
        slalom_(order_, std::clamp<Index>(horizon_ / 4, 1, request.count("arc-length")), request.stream(0)),
        first_stage_(request.stream(1).below(0, 2 * slalom_.stages) + static_cast<Index>(16 * request.drift().time())),
        centre_(on_grid(request.stream(1).uniform(1) + request.drift().wave(0), centre_quantum)) {
    traits_.add_variables("states", {{"stage", horizon_}, {"state", order_}});
    traits_.add_variables("thrusts", {{"stage", horizon_}, {"direction", 2}});
    traits_.add_rows("dynamics", {{"stage", horizon_}, {"state", order_}});
    traits_.equalities = states_;
    traits_.has_bounds = true;
    traits_.nnz_a = static_cast<double>(3 * states_ - 2 * order_ + horizon_ + 1);
    traits_.longest_row = 4;
    traits_.relative_cost = 1.1;
    traits_.largest_x = std::ranges::max(slalom_.limits) + 2;
    Magnitude state{traits_.largest_x, centre_quantum};
    Magnitude costate = zero_or_one;
    for (const Leg& leg : slalom_.states) state = either(state, Magnitude::of(leg));
    for (const Leg& leg : slalom_.costates) costate = either(costate, Magnitude::of(leg));
    // The time step adds no digits to these sums: the step times a state is a difference of the state before it, and
    // the step times any costate but the last is a difference of the next costate.
    traits_.sums = {state.times(4), costate.times(6), (costate * Magnitude::of(slalom_.step)).times(2) + zero_or_one};
    traits_.claims = {.primal_unique = true, .bandwidth = 0, .zero_eigenvalues = traits_.n(), .rank = traits_.m()};
  }

  double x(Index j) const {
    if (j >= states_) return std::max(0.0, direction_of(j) * at(slalom_.states[order_], (j - states_) / 2));
    return at(slalom_.states[j % order_], j / order_ + 1) + (j % order_ == 0 ? centre_ : 0);
  }
  Sides bounds(Index j, double x) const {
    if (j >= states_) return {0, 1};
    if (is_final(j)) return {x, x};
    const double centre = j % order_ == 0 ? centre_ : 0;
    const double force = z(j, x);
    return {force < 0 ? x : centre - slalom_.limits[j % order_], force > 0 ? x : centre + slalom_.limits[j % order_]};
  }
  double z(Index j, double) const {
    if (j >= states_) return -1 - a_transposed_lambda(j);
    return is_final(j) || j % order_ == 0 ? -a_transposed_lambda(j) : 0;
  }
  using Formulas::q_row;  // Q = 0.

  /// The initial state is given, and goes into b.
  void a_row(Index i, Entries& out) const {
    const bool is_last = i % order_ == order_ - 1;
    if (i >= order_) out.add(i - order_, -1);
    if (i >= order_ && !is_last) out.add(i - order_ + 1, -slalom_.step);
    out.add(i, 1);
    if (!is_last) return;
    out.add(states_ + 2 * (i / order_), -slalom_.step);
    out.add(states_ + 2 * (i / order_) + 1, slalom_.step);
  }
  using Formulas::sides;  // Every row is an equality.
  double lambda(Index i) const { return at(slalom_.costates[i % order_], i / order_); }
  double a_transposed_lambda(Index j) const {
    if (j >= states_) return -direction_of(j) * slalom_.step * at(slalom_.costates.back(), (j - states_) / 2);
    if (is_final(j)) return lambda(j);
    return lambda(j) - lambda(j + order_) - (j % order_ > 0 ? slalom_.step * lambda(j + order_ - 1) : 0);
  }

 private:
  static constexpr double centre_quantum = 0x1p-16;

  bool is_final(Index state) const { return state >= states_ - order_; }
  double direction_of(Index thrust) const { return (thrust - states_) % 2 == 0 ? 1 : -1; }
  double at(const Leg& signal, Index stage) const {
    const Index leg = (stage + first_stage_) / slalom_.stages;
    return (leg % 2 == 0 ? 1 : -1) * signal[stage + first_stage_ - leg * slalom_.stages];
  }

  support::Divisor order_;  ///< The number of integrators.
  Index horizon_;
  Index states_;  ///< The number of state variables over all stages.
  Slalom slalom_;
  Index first_stage_;  ///< How far into the slalom the horizon starts.
  /// The position of the course's centre line. It drifts, so that even a step that advances no stage differs from the
  /// step before.
  double centre_;
};

}  // namespace

std::unique_ptr<Structure> make_least_fuel(const Request& request) { return make_structure<LeastFuel>(request); }

}  // namespace qpforge::detail::families
