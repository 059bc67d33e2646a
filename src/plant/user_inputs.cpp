#include "plant/user_inputs.hpp"

#include <fmt/format.h>

#include "check/fitted_multipliers.hpp"
#include "check/sign_convention.hpp"
#include "plant/rounding.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/load.hpp"
#include "solve/validation.hpp"
#include "verify/convexity.hpp"
#include "verify/instance_source.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::plant {
namespace {

/// Returns `file`, or throws InputError if it is the hash that a stored recipe has in place of each input.
const std::filesystem::path& require_file_name(const std::filesystem::path& file, const char* option) {
  if (!file.string().starts_with('<') || !file.string().ends_with('>')) return file;
  throw InputError(fmt::format("the recipe has only the hash of its {0}: give that file as --{0} FILE", option));
}

Instance load_instance(const Input<Instance>& input) {
  return input.contents ? *input.contents : load(require_file_name(input.file, "problem"));
}

verify::Convexity require_convexity(const Instance& original) {
  const auto source = verify::source_of(original.problem, original.names);
  const parallel::Communicator alone;
  verify::Scan scan(*source, alone);
  const std::optional<verify::PrescribedSpectrum> no_spectrum;
  verify::Checksums sums;
  verify::InvariantsOfQ q(scan, no_spectrum, sums);
  scan.walk(store::matrix_q, {&q});
  // A twin claims its zero eigenvalues only if Q is definite by this margin, which is far more than rounding.
  verify::Convexity found =
      verify::test_convexity(scan, q, {.lanczos_entries = std::numeric_limits<Index>::max(), .margin = 1e-8});
  if (found.outcome == verify::Convexity::Outcome::refuted) throw InputError(found.detail);
  return found;
}

Solution read_solution_vectors(const check::Answer& answer, const store::Description& problem) {
  const auto whole = [](const verify::VectorReader& reader, Index length) {
    Vector entries(reader ? length : 0);
    if (entries.size() > 0) reader(0, std::span(entries.data(), entries.size()));
    return entries;
  };
  return {.claims = {.status = answer.status},
          .x = whole(answer.point.x, problem.n),
          .lambda = whole(answer.point.lambda, problem.m),
          .z = whole(answer.point.z, problem.n)};
}

/// Whether each λ is the distance of its row from one of its sides, as Gurobi's variable for a ranged row is.
bool are_slacks(const Solution& answer, const Problem& problem) {
  const Vector values = problem.A * answer.x;
  const auto miss = [&](const Vector& slacks) { return (answer.lambda - slacks).array().abs().eval(); };
  return (miss(values - problem.b_lower).min(miss(problem.b - values)) <= 1e-5 * (1 + values.array().abs())).all();
}

}  // namespace

Instance load_original_problem(const Recipe& recipe) {
  Instance original = load_instance(*recipe.problem);
  Problem& problem = original.problem;
  const std::string name = recipe.problem->file.empty() ? "the problem" : recipe.problem->file.string();
  // The caller got these warnings when it loaded the problem.
  if (recipe.problem->file.empty()) original.warnings.clear();
  std::ranges::move(verify::validate_problem(problem, name), std::back_inserter(original.warnings));
  verify::Convexity q;
  try {
    solve::validate_for_solving(problem);
    if (problem.b.size() == 0) problem.A.resize(0, problem.p.size());
    for (SparseMatrix* matrix : {&problem.Q, &problem.A}) matrix->makeCompressed();
    q = require_convexity(original);
    if (recipe.round.value_or(false) && round_matrices(problem)) q = require_convexity(original);
  } catch (const InputError& fault) {
    throw InputError(fmt::format("cannot plant in {}: {}", name, verify::message_with_name(fault, original.names)));
  }
  original.solution.emplace().claims.zero_eigenvalues = q.zero_eigenvalues;
  if (q.outcome == verify::Convexity::Outcome::assumed) original.warnings.push_back(q.detail);
  if (q.outcome == verify::Convexity::Outcome::undecided) {
    original.warnings.push_back(q.detail + ", so the planted point is not proven optimal; --round makes Q convex");
  }
  return original;
}

Solution load_near_answer(const Input<Solution>& input, const Instance& original) {
  const Problem& problem = original.problem;
  const auto source = verify::source_of(problem, original.names);
  const parallel::Communicator alone;
  const check::Answer given =
      input.contents ? check::open_solution_source(verify::source_of(*input.contents), source->description())
                     : check::open_answer({require_file_name(input.file, "near")}, *source, alone);
  const auto refuse = [&](const std::string& reason) {
    throw InputError(
        fmt::format("cannot plant near {}: {}", input.file.empty() ? "the answer" : input.file.string(), reason));
  };
  if (given.status != Status::optimal)
    refuse(fmt::format("it says {}, and has no optimum",
                       given.may_mean_either ? "infeasible or unbounded" : name_of(given.status)));
  Solution answer = read_solution_vectors(given, source->description());
  for (const Vector* part : {&answer.x, &answer.lambda, &answer.z}) {
    if (!(part->array().abs() < 1e50).all()) refuse("it has an entry that is NaN, infinite or beyond 1e50");
  }
  if (answer.lambda.size() == 0) {
    if (problem.b.size() == 0) return answer;
    const std::optional<check::MultiplierFit> fit = check::fit_multipliers(problem, answer.x, 2e9);
    if (!fit)
      throw InputError("the answer has no multipliers, and the problem is too large to fit them to x: give lambda too");
    answer.lambda = fit->lambda;
    return answer;
  }
  verify::Scan scan(*source, alone);
  const verify::KktMeasures found = verify::measure_kkt(scan, given.point, verify::first_precision(*source));
  if (given.may_hold_slacks && found.stationarity.relative() > 1e-2 && are_slacks(answer, problem))
    refuse(given.failure_hints.front());
  if (const auto hint = check::sign_convention_hint(scan, given.point, found)) refuse(*hint);
  return answer;
}

void read_inputs(Recipe& recipe, const check::AnswerFiles& files) {
  recipe.problem->contents = std::make_shared<const Instance>(load_instance(*recipe.problem));
  const auto source = verify::source_of(recipe.problem->contents->problem, recipe.problem->contents->names);
  const check::Answer answer = check::open_answer(files, *source, parallel::Communicator());
  recipe.near.emplace(files.main).contents =
      std::make_shared<const Solution>(read_solution_vectors(answer, source->description()));
}

}  // namespace qpforge::detail::plant
