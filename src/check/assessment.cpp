#include "check/assessment.hpp"

namespace qpforge::detail::check {
namespace {

using Name = Criterion::Name;

/// Sets `is_doubtful` and `multipliers_cancel`, by comparing the residuals with scales that cancelling terms cannot
/// inflate.
void note_doubts(Assessment& found, bool with_multipliers, const Criterion& criterion) {
  const verify::KktMeasures& kkt = found.kkt;
  const double far = far_off_level(criterion);
  const auto exceeds = [far](const verify::Residual& residual, double scale) {
    return !(residual.absolute.value + residual.error <= far * (1 + scale));
  };
  found.is_doubtful = kkt.feasibility.mixed > far || exceeds(kkt.feasibility, kkt.side_scale);
  if (!with_multipliers) return;
  // The criteria of PDLP and OSQP divide by sizes that multipliers cannot inflate.
  found.multipliers_cancel = !is_solver_criterion(criterion) && exceeds(kkt.stationarity, kkt.gradient_scale);
  found.is_doubtful |= found.multipliers_cancel || kkt.stationarity.mixed > far ||
                       !(kkt.gap.uncancelled + kkt.gap.error <= objective_allowance(criterion, kkt.objective_scale));
}

Assessment assess_with(verify::Precision precision, verify::Scan& scan, const verify::Point& point,
                       bool with_multipliers, const Criterion& criterion, verify::RowObservers observers) {
  TerminationNorms norms(static_cast<bool>(point.z));
  // A side that could be moved to x within the tolerance counts as tight.
  const bool is_relative = criterion.name == Name::relative || criterion.name == Name::mixed;
  const verify::KktOptions options{.tight_relative = is_relative ? criterion.tolerance : 0,
                                   .tight_slack = criterion.name == Name::relative ? 0 : criterion.tolerance,
                                   .observers = observers,
                                   .visitor = is_solver_criterion(criterion) ? &norms : nullptr};
  Assessment found{verify::measure_kkt(scan, point, precision, options)};
  const verify::KktMeasures& kkt = found.kkt;
  const KktFigures plain{Figure::from(kkt.feasibility), Figure::from(kkt.stationarity),
                         Figure{std::abs(kkt.gap.value), kkt.gap.size, kkt.gap.error}, Figure::from(kkt.sign)};
  const KktFigures own = criterion.name == Name::pdlp   ? norms.pdlp_figures(scan, kkt)
                         : criterion.name == Name::osqp ? norms.osqp_figures(scan, point, kkt)
                                                        : plain;
  const auto add = [&](const char* name, const Figure& shown, const std::optional<Figure>& graded, verify::Place at) {
    Measure measure = measure_of(shown, criterion, at.text());
    measure.graded = graded.has_value();
    measure.figure = graded.value_or(shown).scaled_by(criterion);
    found.entries.push_back(
        {name, measure, graded.value_or(shown), graded ? graded->judge(criterion) : Outcome::passed});
  };
  add("primal_residual", plain.primal, own.primal, kkt.feasibility.absolute.place);
  if (with_multipliers) {
    add("dual_residual", plain.dual, own.dual, kkt.stationarity.absolute.place);
    add("duality_gap", plain.gap.value_or(Figure{}), own.gap, {});
    add("multiplier_sign", plain.sign.value_or(Figure{}), own.sign, kkt.sign.absolute.place);
    // Complementarity sums the positive terms of the gap, which others may offset. It is not graded in an answer that
    // has failed already.
    const Figure slackness{kkt.gap.slackness, kkt.gap.size, kkt.gap.error};
    const bool decides = !is_solver_criterion(criterion) && found.outcome() != Outcome::failed;
    add("complementarity", slackness, decides ? std::optional(slackness) : std::nullopt, {});
  }
  note_doubts(found, with_multipliers, criterion);
  return found;
}

verify::VectorReader without_wrong_signs(const verify::VectorReader& multipliers, const verify::VectorReader& lower,
                                         const verify::VectorReader& upper) {
  if (!multipliers) return {};
  return [=](Index first, std::span<double> part) {
    std::vector<double> lows(part.size());
    std::vector<double> highs(part.size());
    multipliers(first, part);
    lower(first, lows);
    upper(first, highs);
    for (std::size_t k = 0; k < part.size(); ++k) {
      if (support::Sides{lows[k], highs[k]}.wrong_sign(part[k]) != 0) part[k] = 0;
    }
  };
}

}  // namespace

Outcome Assessment::outcome() const {
  const auto count = [this](Outcome outcome) { return std::ranges::count(entries, outcome, &Entry::outcome); };
  return count(Outcome::failed) > 0      ? Outcome::failed
         : count(Outcome::undecided) > 0 ? Outcome::undecided
                                         : Outcome::passed;
}

bool has_multipliers(const store::Description& instance, const verify::Point& point) {
  const bool has_bounds = instance.has(store::Dataset::lb) || instance.has(store::Dataset::ub);
  return point.lambda || (instance.m == 0 && (point.z || !has_bounds));
}

Measure measure_of(const Figure& figure, const Criterion& criterion, std::string where) {
  const double value = std::isnan(figure.value) ? support::no_limit : figure.value;
  return {value, verify::safe_ratio(value, figure.size), std::move(where), true, figure.scaled_by(criterion)};
}

Assessment assess(verify::Scan& scan, const verify::Point& point, bool with_multipliers, const Criterion& criterion,
                  verify::RowObservers observers) {
  Assessment found =
      assess_with(verify::first_precision(scan.source()), scan, point, with_multipliers, criterion, observers);
  // An answer that has failed is not summed again for its gap, whose bound grows with n.
  const bool has_failed = found.outcome() == Outcome::failed;
  const auto is_open = [has_failed](const Assessment::Entry& entry) {
    return entry.outcome == Outcome::undecided && !(has_failed && entry.is_of_the_gap());
  };
  if (found.kkt.is_final || !(std::ranges::any_of(found.entries, is_open) || (found.multipliers_cancel && !has_failed)))
    return found;
  scan.begin_phase("summing accurately", 1, 1);
  return assess_with(verify::Precision::accurate, scan, point, with_multipliers, criterion, {});
}

bool rests_on_wrong_signs(verify::Scan& scan, const verify::Point& point, const Assessment& found,
                          const Criterion& criterion) {
  if (found.kkt.sign.absolute.value == 0) return false;
  const verify::Point signed_right{point.x, without_wrong_signs(point.lambda, scan.lower_sides(), scan.upper_sides()),
                                   without_wrong_signs(point.z, scan.lower_bounds(), scan.upper_bounds())};
  scan.begin_phase("dropping wrong signs", 1, 1);
  const verify::Residual residual =
      verify::measure_kkt(scan, signed_right, verify::first_precision(scan.source())).stationarity;
  return residual.mixed > found.kkt.stationarity.mixed + far_off_level(criterion);
}

}  // namespace qpforge::detail::check
