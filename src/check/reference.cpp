#include "check/reference.hpp"

#include "check/fitted_multipliers.hpp"
#include "qpforge/errors.hpp"
#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "verify/backward_error.hpp"
#include "verify/certificates.hpp"
#include "verify/root_work.hpp"

namespace qpforge::detail::check {
namespace {

using Kind = Reference::Kind;

/// A point serves as a reference if its residuals are at most this multiple of their own terms.
constexpr double reference_level = 1e-9;

Index steps_of(const store::Source& source, const store::Csr& matrix) {
  return store::row_count(source, matrix) + store::entry_count(source, matrix);
}

bool can_solve(const store::Source& source, Index most_variables) {
  return source.description().n <= most_variables && steps_of(source, store::matrix_a) <= 500 * most_variables;
}

/// The most multiplications in each of a fit's hundred or so factorisations.
constexpr double most_work_to_fit = 3e8;

bool can_fit(const store::Source& source) {
  return steps_of(source, store::matrix_q) + steps_of(source, store::matrix_a) <= 3'000'000;
}

/// A verdict of infeasibility that comes with a warning is no proof.
Kind kind_of(const SolveResult& result) {
  if (result.solution.claims.status == Status::optimal) return Kind::upper_bound;
  return result.warnings.empty() ? Kind::infeasible : Kind::unknown;
}

Problem load(const store::Source& source) {
  Problem problem;
  store::load_problem(source, problem);
  return problem;
}

Vector load(const verify::VectorReader& reader, Index length) {
  return Vector::Map(verify::read_whole_vector(reader, length).data(), length);
}

/// Makes a reader of a vector in memory, which must outlive the reader.
verify::VectorReader view_of(const Vector& vector) {
  if (vector.size() == 0) return {};
  return
      [&vector](Index first, std::span<double> part) { std::copy_n(vector.data() + first, part.size(), part.begin()); };
}

/// Runs `work` on the root, and gives all ranks the Reference that it returns.
template <class Work>
Reference find_on_root(const verify::Scan& scan, Work work) {
  const auto [kind, leading, trailing, size, error] = verify::compute_on_root<double, 5>(scan, [&] {
    Reference found = work();
    const double rounded = found.twice_value.value();
    found.twice_value.add(-rounded);
    return std::array{static_cast<double>(found.kind), rounded, found.twice_value.value(), found.size, found.error};
  });
  Reference shared{.kind = static_cast<Kind>(static_cast<int>(kind)), .size = size, .error = error};
  if (!std::isfinite(leading + trailing + size + error)) return {};
  shared.twice_value.add(leading);
  shared.twice_value.add(trailing);
  return shared;
}

/// Evaluates a point on the problem in `source`, even if it was found for a proximal problem. The result is an optimum,
/// an upper bound, or unknown if the point is infeasible.
Reference evaluate_reference(const store::Source& source, const Solution& found) {
  const parallel::Communicator alone;
  verify::Scan scan(source, alone);
  const verify::Point point{view_of(found.x), view_of(found.lambda), view_of(found.z)};
  const verify::KktMeasures kkt = verify::measure_without_noise(
      scan, point, verify::measure_kkt(scan, point, verify::Precision::accurate), reference_level);
  if (!(kkt.feasibility.componentwise.value <= reference_level)) return {};
  // The residual of a short proximal step can be the only term of its row, so the componentwise test alone is too
  // strict.
  const bool has_converged = kkt.stationarity.mixed <= 1e-13 * std::min(kkt.gradient_scale, 1.0) &&
                             kkt.complementarity.componentwise.value <= reference_level && kkt.sign.absolute.value == 0;
  if (has_converged || verify::componentwise_backward_error(kkt) <= reference_level) {
    return {Kind::optimum, kkt.twice_objective, kkt.objective_size, kkt.gap.uncancelled};
  }
  // Large multipliers turn a small violation into a better objective.
  const double gain = 10 * (found.lambda.lpNorm<1>() + found.z.lpNorm<1>()) * kkt.feasibility.absolute.value;
  return {Kind::upper_bound, kkt.twice_objective, kkt.objective_size, gain};
}

/// Solves the problem with weight/2 · ‖x - centre‖² added to its objective, first for the weight 0 and then for
/// falling weights, each time from the last x. Stops once a point is optimal for the problem itself.
Reference take_proximal_steps(const store::Source& source, Vector centre) {
  const Problem problem = load(source);
  if (solve::find_crossed_sides(problem)) return {Kind::infeasible};
  const double largest = std::max(Vector(problem.Q.diagonal()).maxCoeff(), problem.p.lpNorm<Eigen::Infinity>());
  Problem proximal = problem;
  Reference best;
  for (const double relative_weight : {0.0, 1e-6, 1e-9, 1e-12, 1e-12, 1e-15, 1e-15}) {
    const double weight = relative_weight * (largest > 0 ? largest : 1);
    proximal.Q.setIdentity();
    proximal.Q = problem.Q + weight * proximal.Q;
    proximal.p = problem.p - weight * centre;
    try {
      const SolveResult result = solve::solve_or_refuse(proximal);
      const Solution& found = result.solution;
      if (found.claims.status == Status::infeasible) return {kind_of(result)};
      if (const Reference next = evaluate_reference(source, found); next.kind != Kind::unknown) best = next;
      if (best.kind == Kind::optimum) break;
      centre = found.x;
    } catch (const InputError&) {  // Q is singular, and needs a weight.
      continue;
    } catch (const CheckFailed&) {  // The problem was too close to call, and another weight may be easier.
      continue;
    }
  }
  return best;
}

Kind fit_a_point(const store::Source& source) {
  const std::optional<Vector> x = shortest_feasible_point(load(source), most_work_to_fit);
  if (!x) return Kind::unknown;
  const parallel::Communicator alone;
  verify::Scan scan(source, alone);
  const verify::Residual found = verify::measure_feasibility(scan, view_of(*x));
  return std::isfinite(found.absolute.value) && found.mixed <= verify::rounding_level ? Kind::upper_bound
                                                                                      : Kind::unknown;
}

}  // namespace

Reference solve_for_reference(verify::Scan& scan, const verify::VectorReader& start, Index most_variables) {
  if (!can_solve(scan.source(), most_variables)) return {};
  return find_on_root(scan, [&] { return take_proximal_steps(scan.source(), load(start, scan.description().n)); });
}

Reference::Kind solve_for_a_point(verify::Scan& scan) {
  if (!can_solve(scan.source(), most_variables_to_solve)) {
    return can_fit(scan.source()) ? verify::decide_on_root(scan, [&] { return fit_a_point(scan.source()); })
                                  : Kind::unknown;
  }
  return verify::decide_on_root(scan, [&] {
    Problem problem = load(scan.source());
    if (solve::find_crossed_sides(problem)) return Kind::infeasible;
    problem.Q.setIdentity();
    problem.p.setZero();
    try {
      return kind_of(solve::solve_or_refuse(problem));
    } catch (const CheckFailed&) {
      return Kind::unknown;
    }
  });
}

FittedMultipliers fit_on_root(verify::Scan& scan, const verify::VectorReader& x) {
  const store::Source& source = scan.source();
  if (!can_fit(source)) return {};
  const auto lambda = std::make_shared<Vector>(Vector::Zero(scan.description().m));
  Index is_fitted = 0;
  const Reference descent = find_on_root(scan, [&] {
    std::optional<MultiplierFit> fit = fit_multipliers(load(source), load(x, scan.description().n), most_work_to_fit);
    if (!fit) return Reference{};
    is_fitted = 1;
    *lambda = fit->lambda;
    Reference found = evaluate_reference(source, {.x = fit->better_x, .lambda = fit->lambda});
    found.kind = std::min(found.kind, Kind::upper_bound);
    return found;
  });
  scan.ranks().max({&is_fitted, 1});
  if (is_fitted == 0) return {};
  scan.ranks().sum(std::span(lambda->data(), lambda->size()));
  return {
      [lambda](Index first, std::span<double> part) { std::copy_n(lambda->data() + first, part.size(), part.begin()); },
      descent};
}

}  // namespace qpforge::detail::check
