#include "cli/solve_report.hpp"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "cli/output.hpp"
#include "solve/compensated_sum.hpp"
#include "solve/kkt_errors.hpp"
#include "support/units.hpp"
#include "verify/place_names.hpp"

namespace qpforge::detail::cli {
namespace {

const char* action_of(const Step& step) { return std::array{"start", "add", "drop"}[static_cast<int>(step.action)]; }

const char* constraint_of(const Step& step) {
  return std::array{"", "row", "lower bound", "upper bound", "lower side"}[static_cast<int>(step.constraint)];
}

std::string name_of_constraint(const Step& step, const Names& names) {
  const bool is_bound =
      step.constraint == Step::Constraint::lower_bound || step.constraint == Step::Constraint::upper_bound;
  return verify::name_at(names, is_bound ? verify::Place::variable(step.index) : verify::Place::row(step.index));
}

std::vector<std::pair<const char*, KktError>> named_errors(const SolveResult& result) {
  if (result.solution.claims.status == Status::infeasible) return {{"certificate", result.stationarity}};
  return {{"stationarity", result.stationarity},
          {"feasibility", result.feasibility},
          {"complementarity", result.complementarity}};
}

/// In the maximum norm. Multipliers that are not unique may differ with nobody in the wrong, and are left out.
std::vector<std::pair<const char*, double>> distances_between(const Solution& found, const Solution& planted) {
  std::vector<std::pair<const char*, double>> distances;
  if (found.claims.status != Status::optimal || planted.claims.status != Status::optimal) return distances;
  const auto compare = [&](const char* name, const Vector& ours, const Vector& theirs) {
    if (ours.size() > 0 && ours.size() == theirs.size())
      distances.emplace_back(name, solve::largest_magnitude(ours - theirs));
  };
  compare("x", found.x, planted.x);
  if (planted.claims.dual_unique) {
    compare("lambda", found.lambda, planted.lambda);
    compare("z", found.z, planted.z);
  }
  const double objective = std::abs(found.claims.objective - planted.claims.objective);
  if (!std::isnan(objective)) distances.emplace_back("objective", objective);
  return distances;
}

/// "1 row", "2 rows"
std::string nonzeros_as(const Vector& weights, const char* noun) {
  const Index count = (weights.array() != 0).count();
  return fmt::format("{} {}{}", support::format_count(count), noun, count == 1 ? "" : "s");
}

Json step_as_json(const Step& step, const Names& names) {
  Json object{{"iteration", step.iteration}, {"action", action_of(step)}, {"objective", step.objective}};
  if (step.action == Step::Action::start) return object;
  object.update({{"constraint", constraint_of(step)}, {"index", step.index}});
  if (const std::string name = name_of_constraint(step, names); !name.empty()) object["name"] = name;
  return object;
}

}  // namespace

void print_step(const Step& step, const Names& names, std::FILE* stream) {
  const bool start = step.action == Step::Action::start;
  if (start) fmt::print(stream, "iteration  {:<26}objective\n", "step");
  const std::string change =
      start ? "start"
            : verify::with_name(fmt::format("{} {} {}", action_of(step), constraint_of(step), step.index),
                                name_of_constraint(step, names));
  fmt::print(stream, "{:>9}  {:<25} {:.12g}\n", step.iteration, change, step.objective);
  std::fflush(stream);
}

void print_as_text(const SolveReport& report, const Problem& problem) {
  const SolveResult& result = report.result;
  const Solution& found = result.solution;
  const auto line = [](const char* name, const std::string& text) { fmt::print("{:<17}{}\n", name, text); };
  if (!report.steps.empty()) fmt::print("\n");
  line("status", name_of(found.claims.status));
  if (found.claims.status == Status::optimal) {
    line("objective", fmt::format("{}", found.claims.objective));
  } else {
    line("proof", fmt::format("a weighted sum of {} and {} reads 0 <= {:.6g}", nonzeros_as(found.ray, "row"),
                              nonzeros_as(found.z, "bound"), solve::certificate_value(problem, found)));
  }
  line("iterations", fmt::format("{} ({} added, {} dropped) in {}", support::format_count(result.iterations),
                                 support::format_count(result.iterations - 1), support::format_count(result.drops),
                                 support::format_duration(report.seconds)));
  for (const auto& [name, error] : named_errors(result)) {
    line(name, fmt::format("{:.1e} absolute, {:.1e} relative", error.absolute, error.relative));
  }
  if (report.planted) {
    const Status planted = report.planted->claims.status;
    std::string text = name_of(planted);
    if (planted != found.claims.status) text += ", which is NOT what the solver found";
    const char* lead = ", at a distance of ";
    for (const auto& [name, distance] : distances_between(found, *report.planted)) {
      text += fmt::format("{}{:.1e} in {}", std::exchange(lead, ", "), distance, name);
    }
    line("planted answer", text);
  }
  if (report.output) line("written to", *report.output);
}

void print_as_json(const SolveReport& report, const Problem& problem) {
  const SolveResult& result = report.result;
  const Solution& found = result.solution;
  Json object{{"status", name_of(found.claims.status)},
              {"objective", found.claims.objective},
              {"iterations", result.iterations},
              {"drops", result.drops},
              {"seconds", report.seconds}};
  for (const auto& [name, error] : named_errors(result)) {
    object["residuals"][name] = {{"absolute", error.absolute}, {"relative", error.relative}};
  }
  if (found.claims.status == Status::infeasible) object["certificate_value"] = solve::certificate_value(problem, found);
  if (report.planted) {
    object["planted"]["status"] = name_of(report.planted->claims.status);
    for (const auto& [name, distance] : distances_between(found, *report.planted)) {
      object["planted"]["distance"][name] = distance;
    }
  }
  for (const Step& step : report.steps) object["trace"].push_back(step_as_json(step, report.names));
  print_json(object);
}

}  // namespace qpforge::detail::cli
