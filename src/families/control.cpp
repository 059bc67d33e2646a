// The family `control`: tracking over a horizon with a chain of k integrators, as in motion control.
//
//     minimise   ½‖position - reference‖² + ½r‖u - feedforward‖² + ½‖final state - its reference‖²
//     subject to x(t+1) = Ax(t) + Bu(t),   |u| ≤ 1,   |velocity| ≤ v_max,   |u(t+1) - u(t)| ≤ rate
//
// For a time step h, the dynamics are xᵢ(t+1) = xᵢ(t) + h·xᵢ₊₁(t), where x₀ is the position and xₖ stands for u.
//
// The planted optimum moves from rest to rest between random waypoints. Each move accelerates along saturated arcs
// (|u| = 1) that are joined by ramps at the rate limit, cruises at v_max, and brakes in the same way. The states are
// exact running sums of the input, so the dynamics need no disturbance. The costates are the multipliers of the
// dynamics. The last has a smooth bump on each saturated arc, which the multiplier of |u| ≤ 1 balances. Each other is
// an exact difference of the next, and the first also balances the multiplier of the velocity limit. So the states
// between the position and the input need no linear cost. Stationarity then gives the reference and the feedforward.
//
// Along a sequence the horizon recedes, as in model predictive control. least_fuel.cpp has the linear program.
#include <algorithm>

#include "families/memo.hpp"
#include "families/structured/parameters.hpp"

namespace qpforge::detail::families {
namespace {

/// A value for each stage of one move. Before the move it is 0.
struct Signal {
  std::vector<double> values;
  double operator()(Index t) const { return t < 0 ? 0 : values[t]; }
};

/// The input, the states and the costates of one acceleration from rest to v_max that starts at stage 0. A whole move
/// is this acceleration minus a delayed copy of it, which brakes.
struct Acceleration {
  Acceleration(Index integrators, Index arc)
      : ramp(static_cast<Index>(power_of_two_at_most(std::max(1.0, static_cast<double>(arc) / 4)))),
        duration((arc + ramp) << (integrators - 2)),
        period(3 * duration + arc / 2 + integrators + 1),
        step(1 / power_of_two_at_least(static_cast<double>(arc))),
        states(integrators + 1, Signal{std::vector<double>(period, 0.0)}),
        costates(integrators, states[0]) {
    std::vector<double>& input = states.back().values;
    for (Index t = 0; t < period; ++t)
      input[t] = static_cast<double>(std::min(t + 1, ramp)) / static_cast<double>(ramp);
    // Subtracting a delayed copy of the input brings one more derivative of the velocity back to 0.
    for (Index k = 0, delay = arc; k < integrators - 1; delay = (arc + ramp) << k++) {
      for (Index t = period - 1; t >= delay; --t) input[t] -= input[t - delay];
    }
    for (Index k = integrators - 1; k >= 0; --k) {
      for (Index t = 1; t < period; ++t) states[k].values[t] = states[k](t - 1) + step * states[k + 1](t - 1);
    }
    place_bumps(integrators, arc);
    for (Index k = integrators - 2; k >= 0; --k) {
      for (Index t = 0; t < period; ++t) costates[k].values[t] = (costates[k + 1](t - 1) - costates[k + 1](t)) / step;
    }
  }

  /// Gives the last costate a bump on each saturated arc: a B-spline that is smooth enough for its k-th difference to
  /// be continuous.
  void place_bumps(Index integrators, Index arc) {
    const Index width = (arc - ramp) / (integrators + 2) + 1;
    std::vector<double> bump(arc + 1, 0.0);
    bump[0] = 1 / power_of_two_at_least(static_cast<double>(width));
    for (Index k = 0; k < integrators + 2; ++k) {
      for (Index t = arc; t >= width; --t) bump[t] -= bump[t - width];
      for (Index t = 1; t <= arc; ++t) bump[t] += bump[t - 1];
      for (double& value : bump) value *= k < integrators - 1 ? step : 1;
    }
    const Signal& input = states.back();
    for (Index first = 0; first < duration; ++first) {
      if (std::abs(input(first)) != 1 || input(first - 1) == input(first)) continue;
      for (Index t = 0; t <= arc - ramp; ++t) costates.back().values[first + t] = bump[t] * input(first);
    }
  }

  Index ramp;                  ///< The stages in which the input rises from 0 to 1.
  Index duration;              ///< The stages until the velocity reaches v_max.
  support::Divisor period;     ///< The stages from the start of one move to that of the next.
  double step;                 ///< The time step h.
  std::vector<Signal> states;  ///< The position, the velocity and so on, and last the input.
  std::vector<Signal> costates;
};

class Control final : public Formulas<Control> {
 public:
  explicit Control(const Request& request)
      : order_(request.count("integrators")),
        horizon_(request.n() > 0 ? nearest_quotient(request.n(), order_ + 1, 2) : request.count("horizon")),
        states_(horizon_ * order_),
        weight_(request.real("input-weight")),
        // A short horizon still gets most of a move.
        move_(order_, std::clamp<Index>(horizon_ >> order_ << 1, 1, request.count("arc-length"))),
        v_max_(move_.states[1](move_.duration)),
        cruise_scale_(4 / power_of_two_at_least(static_cast<double>(move_.duration))),
        waypoints_(request.stream(0)),
        drift_(request.drift()),
        position_(on_grid(drift_.wave(0), position_quantum)) {
    traits_.add_variables("states", {{"stage", horizon_}, {"state", order_}});
    traits_.add_variables("inputs", {{"stage", horizon_}});
    traits_.add_rows("dynamics", {{"stage", horizon_}, {"state", order_}});
    traits_.add_rows("rates", {{"stage", horizon_ - 1}});
    traits_.equalities = states_;
    traits_.has_bounds = traits_.has_b_lower = traits_.is_sum_of_squares = true;
    traits_.nnz_q = static_cast<double>(2 * horizon_ + order_ - 1);
    traits_.nnz_a = static_cast<double>(3 * states_ - 2 * order_ + 2 * horizon_ - 1);
    traits_.longest_row = 3;
    traits_.relative_cost = drift_.is_on() ? 2.7 : 1.1;
    bound_sums();
    traits_.claims = {
        .primal_unique = true, .bandwidth = 0, .zero_eigenvalues = (order_ - 1) * (horizon_ - 1), .rank = traits_.m()};
  }

  support::Numbers x_at(support::Ids variables) const override {
    return evaluate_by_stage(variables,
                             [this](Index t, Index k, auto phase) { return state(phase(k < order_ ? t + 1 : t), k); });
  }
  Sides bounds(Index j, double) const {
    const double limit = j >= states_ ? 1 : j % order_ == 1 ? v_max_ : no_limit;
    return {-limit, limit};
  }
  support::Numbers z_at(support::Ids variables, const support::Numbers&) const override {
    return evaluate_by_stage(variables, [this](Index t, Index k, auto phase) {
      if (k < order_) return k == 1 ? move_.step * cruise_multiplier(phase(t + 1)) : 0;
      const double input = state(phase(t), k);
      return std::abs(input) != 1 ? 0 : move_.step * costate(phase(t), order_ - 1) + weight_ * input / 4;
    });
  }
  void q_row(Index j, Entries& out) const {
    if (j >= states_ - order_ || j % order_ == 0) out.add(j, j < states_ ? 1 : weight_);
  }

  void a_row(Index i, Entries& out) const {
    if (i >= states_) {
      out.add(i, -1);
      return out.add(i + 1, 1);
    }
    // The initial state is given, and goes into b.
    const bool is_last = i % order_ == order_ - 1;
    if (i >= order_) out.add(i - order_, -1);
    if (i >= order_ && !is_last) out.add(i - order_ + 1, -move_.step);
    out.add(i, 1);
    if (is_last) out.add(states_ + i / order_, -move_.step);
  }
  Sides sides(Index, double) const {
    const double rate = 1 / static_cast<double>(move_.ramp);
    return {-rate, rate};
  }
  support::Numbers lambda_at(support::Ids rows) const override {
    return evaluate_by_stage(rows, [this](Index t, Index k, auto phase) {
      return k < order_ ? costate(phase(t), k) : rate_multiplier(phase(t), phase(t + 1));
    });
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_by_stage(variables, [this](Index t, Index k, auto phase) {
      const Phase now = phase(t);
      const bool is_last = t + 1 == horizon_;
      if (k == order_) {
        const double rates =
            (t > 0 ? rate_multiplier(phase(t - 1), now) : 0) - (is_last ? 0 : rate_multiplier(now, phase(t + 1)));
        return rates - move_.step * costate(now, order_ - 1);
      }
      if (is_last) return costate(now, k);
      const Phase next = phase(t + 1);
      return costate(now, k) - costate(next, k) - (k > 0 ? move_.step * costate(next, k - 1) : 0);
    });
  }

 private:
  static constexpr double position_quantum = 0x1p-14;

  /// Where a stage lies within its move, and how that move runs.
  struct Phase {
    Index stage;       ///< The stage, counted from the start of the move.
    Index braking;     ///< The stage at which the move starts to brake.
    double direction;  ///< 1 or -1.
    Index start;       ///< How far behind the position 0 the move starts, in stages at v_max.

    double value_of(const Signal& signal) const { return direction * (signal(stage) - signal(stage - braking)); }
  };
  /// The stage of step 0's trajectory that stage t shows once the horizon has receded. Each move advances by whole
  /// stages, at different steps of the sequence than the others, and the pause between two moves absorbs the
  /// difference.
  Index receded_stage(Index t) const {
    const double stages = drift_.time() * static_cast<double>(8 * move_.ramp);
    const Index early = t + static_cast<Index>(stages);
    return early + drift_.round_dithered(stages - std::floor(stages), (early + 1) / move_.period);
  }
  [[gnu::noinline]] Phase start_of(Index move) const {
    const auto waypoint = [&](Index k) { return move_.duration - waypoints_.below(k, move_.duration / 4 + 1); };
    return {0, waypoint(move) + waypoint(move + 1), move % 2 == 0 ? 1.0 : -1.0, waypoint(move)};
  }
  Phase phase_at(Index stage) const {
    const Index t = drift_.is_on() ? receded_stage(stage) : stage;
    const Index move = t / move_.period;
    Phase phase = moves_(move, [&] { return start_of(move); });
    phase.stage = t - move * move_.period;
    return phase;
  }
  /// How many stages from t on have both their neighbours in the same move, at step 0 of a sequence.
  Index stages_inside_move(Index t) const {
    return t % move_.period == 0 ? 0 : std::min(move_.period - 1 - t % move_.period, horizon_ - t);
  }
  /// Evaluates formula(t, k, phase) for each variable or row. The id is state or equation k of stage t, where
  /// k = order_ stands for the input or its rate limit. phase(s) gives the Phase of a stage s from t - 1 to t + 1.
  /// Stages inside one move share the work of finding that move.
  template <class Formula>
  support::Numbers evaluate_by_stage(support::Ids ids, Formula formula) const {
    return evaluate_by_runs(ids, [this, formula](Index id, Index count, double* out) {
      const bool is_state = id < states_;
      const Index t = is_state ? id / order_ : id - states_;
      const Index k = is_state ? id % order_ : Index{order_};
      const Index stages = count < 8 || drift_.is_on() ? 0 : stages_inside_move(t);
      if (stages == 0) {
        *out = formula(t, k, [this](Index s) { return phase_at(s); }) + 0.0;
        return Index{1};
      }
      const Phase first = phase_at(t);
      const auto phase = [=](Index s) {
        return Phase{first.stage + s - t, first.braking, first.direction, first.start};
      };
      const Index width = is_state ? Index{order_} : 1;
      const Index taken = std::min(count, is_state ? stages * width - k : stages);
      for (Index place = 0; place < std::min(width, taken); ++place) {
        const bool wraps = is_state && k + place >= width;
        const Index own = wraps ? k + place - width : k + place;
        for (Index e = place, s = wraps ? t + 1 : t; e < taken; e += width, ++s) out[e] = formula(s, own, phase) + 0.0;
      }
      return taken;
    });
  }
  double state(const Phase& phase, Index k) const {
    const double origin =
        k == 0 ? phase.direction * static_cast<double>(phase.start) * move_.step * v_max_ + position_ : 0;
    return phase.value_of(move_.states[k]) - origin;
  }
  /// The multiplier of the velocity limit, divided by the time step. It is a parabola over the cruise, as if the
  /// reference were a step that lies ahead at first and behind at the end.
  double cruise_multiplier(const Phase& phase) const {
    const Index height =
        std::max<Index>(0, phase.stage - move_.duration + 1) * std::max<Index>(0, phase.braking + 1 - phase.stage);
    return phase.direction * cruise_scale_ * static_cast<double>(height);
  }
  double costate(const Phase& phase, Index k) const {
    return phase.value_of(move_.costates[k]) + (k == 0 ? cruise_multiplier(phase) : 0);
  }

  double rate_multiplier(const Phase& now, const Phase& next) const {
    return weight_ * (next.value_of(move_.states[order_]) - now.value_of(move_.states[order_])) *
           static_cast<double>(move_.ramp) / 4;
  }

  /// Sets traits_.largest_x and traits_.sums.
  void bound_sums() {
    const Magnitude step = Magnitude::of(move_.step);
    const auto length = static_cast<double>(move_.duration + 2);
    const Magnitude weighted_input =
        Magnitude::of(weight_) * Magnitude::of(move_.states.back().values) * Magnitude{2, 0.25};
    Magnitude state = (Magnitude::of(v_max_) * step).times(length);
    Magnitude costate = Magnitude::of(cruise_scale_).times(length * length / 4);
    for (const Signal& signal : move_.states) state = either(state, Magnitude::of(signal.values));
    for (const Signal& signal : move_.costates) costate = either(costate, Magnitude::of(signal.values));
    if (drift_.is_on()) state = state + Magnitude{0.5, position_quantum};
    traits_.largest_x = 2 * state.largest;
    const double weights = 2 * (2 * move_.step + 2);  // Bounds a row or column sum of the dynamics, for two signals.
    // The time step adds no digits to these sums: the step times a state is a difference of the state before it, and
    // the step times any costate but the last is a difference of the next costate.
    traits_.sums = {state.times(weights) + costate.times(weights) + step * Magnitude::of(cruise_scale_),
                    (step * Magnitude::of(move_.costates.back().values)).times(2) + weighted_input};
  }

  support::Divisor order_;  ///< The number of integrators.
  Index horizon_;
  Index states_;  ///< The number of state variables over all stages.
  double weight_;
  Acceleration move_;
  double v_max_;
  double cruise_scale_;
  random::Stream waypoints_;
  Memo<Phase> moves_{64};
  Drift drift_;
  /// An offset of all waypoints. It drifts, so that even a step that advances no move differs from the step before.
  double position_;
};

}  // namespace

/// The linear program of the family `control`, which least_fuel.cpp defines.
std::unique_ptr<Structure> make_least_fuel(const Request& request);

FamilyKind control_family() {
  return structured<Control>(
      "control", "tracking with a chain of integrators, under limits on the input, its rate and the velocity",
      {{"horizon", "T", "the number of stages, in place of -n", {2, 2e11, true}},
       {"integrators", "K", "the number of integrators from the input to the position", {2, 5, true}, {2, 2, 3, 4, 4}},
       refinable({"arc-length",
                  "L",
                  "the number of stages in a saturated arc, including its ramp",
                  {1, 4096, true},
                  {4, 16, 32, 32, 64},
                  {4, 16, 32, 64, 128}},
                 [](double n, const Request&) { return n / 60; }),
       quadratic({"input-weight",
                  "R",
                  "the weight of the input in the objective",
                  {1e-12, 1e6},
                  {1, 0x1p-4, 0x1p-8, 0x1p-14, 0x1p-20}})},
      make_least_fuel);
}

}  // namespace qpforge::detail::families
