#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "recipe/option.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::recipe {
namespace {

// Indices must fit the permutations. The other limits keep every product and sum far from overflow and underflow.
constexpr Option::Limits count{0, 1e14};
constexpr Option::Limits positive_count{1, 1e14};
constexpr Option::Limits zero_to_one{0, 1};
constexpr Option::Limits eigenvalue{1e-100, 1e100};
constexpr Option::Limits entry{-1e50, 1e50};
constexpr Option::Limits decades{0, 30};
constexpr Option::Limits scale{1e-30, 1e30};

bool is_infeasible(const Recipe& recipe) { return recipe.status == Status::infeasible; }
bool is_unbounded(const Recipe& recipe) { return recipe.status == Status::unbounded; }
bool is_simplex(const Recipe& recipe) { return recipe.bound_kind == BoundKind::simplex; }
bool is_unbounded_simplex(const Recipe& recipe) { return is_unbounded(recipe) && is_simplex(recipe); }
bool has_only_lower_bound(const Recipe& recipe) {
  return is_simplex(recipe) || recipe.bound_kind == BoundKind::nonnegative;
}
bool has_no_slack(const Recipe& recipe) { return recipe.slack == 0.0; }

// The order is that of a file's recipe text, and so part of its bytes: add options, but do not move them.
// clang-format off
std::vector<OptionSection> declare_options() {
  return {
    {"The benchmark", {}, {
      {"instance", &Recipe::instance, "NAME", "one that 'qpforge suite' lists, in place of all other options", {},
       {.scope = Scope::generated}}}},
    {"Size and method", {}, {
      {"n", &Recipe::n, "N", "variables; 1e9 and 1_000_000 are fine", positive_count, {.scope = Scope::generated}},
      {"family", &Recipe::family, "NAME", "the kind of problem, from the list below; -n is then a target (random)", {},
       {.scope = Scope::generated}},
      {"difficulty", &Recipe::difficulty, "1-5", "sets the own options of a family other than random (3)", {1, 5},
       {.scope = Scope::structured}},
      {"linear", &Recipe::linear, "", "write a structured family's linear program; for random, see --preset lp", {},
       {.scope = Scope::structured, .off = "false"}},
      {"refine", &Recipe::refine, "", "tie a structured family's length, such as its mesh width, to n", {},
       {.scope = Scope::structured, .off = "false"}},
      {"m", &Recipe::m, "M", "rows of A (n/2)", count},
      {"rank", &Recipe::rank, "R", "rank of A (the largest possible)", count},
      {"seed", &Recipe::seed, "S", "chooses all random numbers (1)", {}, {.scope = Scope::all}},
      {"preset", &Recipe::preset, "NAME",
       "hard controls, which other options refine; degenerate, badly-scaled and infeasible suit every family", {},
       {.scope = Scope::all}},
      {"method", &Recipe::method, "NAME", "jacobi for chosen eigenvalues, cholesky for a chosen bandwidth (jacobi)"}}},
    {"Q by inverse Jacobi", Method::jacobi, {
      {"eig-min", &Recipe::eig_min, "E", "smallest positive eigenvalue (1)", eigenvalue},
      {"eig-max", &Recipe::eig_max, "E", "largest eigenvalue (10)", eigenvalue},
      {"spectrum", &Recipe::spectrum, "NAME",
       "linear, geometric, log-uniform, clustered, one-large or one-small (linear)"},
      {"eigenvalues", &Recipe::eigenvalues, "FILE", "all n eigenvalues, as text or .npy", {0, eigenvalue.most},
       {.replaces = {&Recipe::eig_min, &Recipe::eig_max, &Recipe::spectrum},
        .conflicts = {{&Recipe::status, "the ray needs zero eigenvalues of its own", is_unbounded}}}},
      {"rotations", &Recipe::rotations, "K", "Givens rotations (three sweeps: 3n/2)", {0, 9e18},
       {.replaces = {&Recipe::nnz_per_row}}},
      {"q-nnz-per-row", &Recipe::nnz_per_row, "D", "as many rotations as give Q this mean row length",
       positive_count, {}, "nnz-per-row"},
      {"angle", &Recipe::angle, "RADIANS", "of each rotation, or 'random' (cos 0.8, sin 0.6)", {-1000, 1000}},
      {"pairing", &Recipe::pairing, "NAME",
       "sweeps of disjoint pairs, or independent pairs, which fill Q much faster (sweeps)"}}},
    {"Q by inverse Cholesky", Method::cholesky, {
      {"bandwidth", &Recipe::bandwidth, "B", "diagonals on each side of the main one (4)", count},
      {"sigma", &Recipe::sigma, "S", "standard deviation of the factor's entries (1)", {1e-50, 1e50}},
      {"alpha", &Recipe::alpha, "A", "alpha times sigma is added to its diagonal (safe for n and B)", {0, 1e12}}}},
    {"Constraints and optimum", {}, {
      {"window", &Recipe::window, "W",
       "keep pairs and A's entries within W of their place, so that the KKT matrix can be factored (unlimited)",
       positive_count},
      {"a-nnz-per-row", &Recipe::row_nnz, "K",
       "entries in the random part of an independent row of A, up to a full row (4)", count, {}, "row-nnz"},
      {"active", &Recipe::active, "F", "share of the inequalities with a positive multiplier (0.5)", zero_to_one,
       {.scope = Scope::random | Scope::drawn_twin}},
      {"x", &Recipe::x, "FILE", "your own optimum, as text or .npy", entry,
       {.conflicts = {{&Recipe::status, "no point is feasible", is_infeasible}}}},
      {"lambda", &Recipe::lambda, "FILE", "your own multipliers, as text or .npy", entry,
       {.replaces = {&Recipe::active, &Recipe::multiplier_decades},
        .conflicts = {{&Recipe::bound_kind, "the simplex draws the multiplier of its own row", is_simplex}}}},
      {"no-exact", &Recipe::no_exact, "", "leave Q off the grid that makes the residuals exactly zero", {},
       {.off = "false"}}}},
    {"Hard constraints (an AMOUNT is a count, or a share such as 25%)", {}, {
      {"equalities", &Recipe::equalities, "AMOUNT", "of the rows are equalities", count, {.off = "0"}},
      // 0 is not "off" here: it forbids dependent equalities.
      {"dependent-equalities", &Recipe::dependent_equalities, "AMOUNT", "of the equalities add up two others", count},
      {"repeated-equalities", &Recipe::repeated_equalities, "AMOUNT", "of the equalities repeat another", count,
       {.off = "0"}},
      {"parallel-rows", &Recipe::parallel_rows, "AMOUNT",
       "of the rows are inequalities parallel to an equality, or to another row if there is none", count,
       {.off = "0"}},
      {"near-parallel", &Recipe::near_parallel, "AMOUNT",
       "of the independent rows, up to half, nearly repeat their neighbour", count, {.off = "0"}},
      {"near-parallel-angle", &Recipe::near_parallel_angle, "RADIANS", "between them, roughly (1e-6)", {1e-12, 0.5},
       {.needs = &Recipe::near_parallel}},
      {"empty-rows", &Recipe::empty_rows, "AMOUNT", "of the rows have no entries", count, {.off = "0"}},
      {"dense-rows", &Recipe::dense_rows, "COUNT", "rows with an entry in every column", {0, 1000}, {.off = "0"}},
      {"coefficients", &Recipe::coefficients, "KIND", "of A: binary or real (binary)", {}, {.off = "binary"}},
      {"shuffle", &Recipe::shuffle, "", "shuffle A's rows and columns, to hide its identity block", {},
       {.scope = Scope::generated, .off = "false"}},
      {"slack", &Recipe::slack, "S", "room in an inactive row or bound (1)", {0, 1e50},
       {.scope = Scope::random | Scope::drawn_twin,
        .conflicts = {{&Recipe::slack_decades, "there is no slack to spread", has_no_slack}}}},
      {"single-point", &Recipe::single_point, "", "make the optimum the only feasible point (m is then 2n)", {},
       {.off = "false", .conflicts = {{&Recipe::status, "that point is an optimum"}}}},
      {"bounds", &Recipe::bounds, "AMOUNT", "of the variables have bounds", count, {.off = "0"}},
      {"active-bounds", &Recipe::active_bounds, "F", "share of those with a nonzero multiplier (0.5)", zero_to_one,
       {.scope = Scope::random | Scope::drawn_twin, .needs = &Recipe::bounds}},
      {"one-sided", &Recipe::one_sided, "F", "share of those with one bound only (0)", zero_to_one,
       {.off = "0", .needs = &Recipe::bounds,
        .conflicts = {{&Recipe::bound_kind, "those variables have only a lower bound already", has_only_lower_bound}}}},
      {"infinity", &Recipe::infinity, "V", "write -V and V, such as 1e20, where there is no bound", {1, 1e300},
       {.scope = Scope::generated,
        .conflicts = {{&Recipe::status, "finite bounds would stop the ray", is_unbounded}}}},
      {"bound-kind", &Recipe::bound_kind, "NAME",
       "around the optimum; or nonnegative, simplex or near-zero, on all variables unless --bounds is given (around)",
       {}, {.off = "around", .needs = &Recipe::bounds, .changes = {&Recipe::x},
        .conflicts = {{&Recipe::status, "a simplex holds no ray", is_unbounded_simplex}}}},
      {"fixed-variables", &Recipe::fixed_variables, "AMOUNT", "of the variables have lb = ub", count, {.off = "0"}},
      {"two-sided-rows", &Recipe::two_sided_rows, "AMOUNT", "of the inequalities have a lower side too", count,
       {.off = "0", .changes = {&Recipe::lambda}}},
      {"free-rows", &Recipe::free_rows, "AMOUNT", "of the inequalities have no finite side", count,
       {.off = "0", .changes = {&Recipe::lambda}}}}},
    {"Hard optima", {}, {
      {"optimum", &Recipe::optimum, "KIND", "x and the multipliers: binary or real (binary)", {}, {.off = "binary"}},
      {"weakly-active", &Recipe::weakly_active, "F",
       "share of the rows and bounds with a zero multiplier that are tight (0)", zero_to_one,
       {.scope = Scope::generated | Scope::drawn_twin, .off = "0"}},
      {"multiplier-decades", &Recipe::multiplier_decades, "D", "spread the multipliers from 1 down to 10^-D", decades,
       {.scope = Scope::random | Scope::drawn_twin, .off = "0"}},
      {"slack-decades", &Recipe::slack_decades, "D", "spread the slacks from S down to S 10^-D", decades,
       {.scope = Scope::random | Scope::drawn_twin, .off = "0"}},
      {"x-scale", &Recipe::x_scale, "V", "make x about V times as large, with the same Q and A (1)", scale,
       {.changes = {&Recipe::x}}},
      {"multiplier-scale", &Recipe::multiplier_scale, "V", "likewise for the multipliers (1)", scale,
       {.changes = {&Recipe::lambda}}}}},
    {"Hard objectives", {}, {
      {"zero-eigenvalues", &Recipe::zero_eigenvalues, "AMOUNT", "of Q; 100% gives a linear program", count,
       {.off = "0", .changes = {&Recipe::eigenvalues}}},
      {"linear-variables", &Recipe::linear_variables, "AMOUNT",
       "of the variables do not appear in Q; they count among its zero eigenvalues", count,
       {.off = "0", .changes = {&Recipe::eigenvalues}}},
      {"row-decades", &Recipe::row_decades, "D", "scale the rows of A by powers of two over D decades", decades,
       {.scope = Scope::generated, .off = "0", .changes = {&Recipe::lambda}}},
      {"column-decades", &Recipe::column_decades, "D", "scale the variables likewise", decades,
       {.scope = Scope::generated, .off = "0", .changes = {&Recipe::eigenvalues, &Recipe::x}}},
      {"cost-decades", &Recipe::cost_decades, "D", "scale the objective by about 10^D; D may be negative", {-30, 30},
       {.scope = Scope::generated, .off = "0", .changes = {&Recipe::eigenvalues, &Recipe::lambda}}},
      {"least-squares", &Recipe::least_squares, "", "make the objective |Rx - d|^2 / 2, with its constant", {},
       {.off = "false", .conflicts = {{&Recipe::status, "a sum of squares cannot fall below 0", is_unbounded}}}}}},
    {"No optimum", {}, {
      {"status", &Recipe::status, "NAME", "optimal, infeasible or unbounded (optimal)", {},
       {.scope = Scope::generated, .off = "optimal", .changes = {&Recipe::lambda}}},
      {"margin", &Recipe::margin, "V", "how far from feasible, or how steep the ray (1)", {1e-50, 1e50},
       {.scope = Scope::generated, .needs = &Recipe::status}},
      {"cause-size", &Recipe::cause_size, "COUNT", "rows that conflict, or variables on the ray (up to 100)", {1, 1e6},
       {.scope = Scope::generated, .needs = &Recipe::status}}}},
    {"Sequences with one Q and A, for warm starts", {}, {
      {"step", &Recipe::step, "K", "member K of the sequence, in no more time than any other (0)", {0, 1e9},
       {.scope = Scope::all, .changes = {&Recipe::x, &Recipe::lambda}}},
      {"drift", &Recipe::drift, "F", "constraints that join or leave the active set in a step, as a share of it (0.01)",
       zero_to_one, {.scope = Scope::all}}}},
    {"Planting in your own problem", {}, {
      {"problem", &Recipe::problem, "FILE", "take Q, A and the kinds of constraint from it, as 'qpforge plant' does",
       {}, {.scope = Scope::twin}},
      {"near", &Recipe::near, "FILE", "plant next to this answer of a solver, and not at a random point", {},
       {.scope = Scope::twin}},
      {"round", &Recipe::round, "", "round Q and A to 20 bits, so that the residuals are exactly zero", {},
       {.scope = Scope::twin, .off = "false"}},
      {"copies", &Recipe::copies, "K", "make a block-angular problem of so many copies (1)", {1, 1e12},
       {.scope = Scope::twin}},
      {"linking-rows", &Recipe::linking_rows, "COUNT", "each adds up one variable over all copies (3)", {0, 1000},
       {.scope = Scope::twin}}}}};
}
// clang-format on

}  // namespace

const std::vector<OptionSection>& option_sections() {
  static const std::vector<OptionSection> sections = declare_options();
  return sections;
}

const std::vector<Option>& all_options() {
  static const std::vector<Option> options = [] {
    std::vector<Option> all;
    for (const OptionSection& section : option_sections()) {
      all.insert(all.end(), section.options.begin(), section.options.end());
    }
    return all;
  }();
  return options;
}

const Option& option_named(std::string_view name, const std::vector<Option>& among) {
  std::vector<std::string> names;
  for (const Option& option : among) {
    if (option.name == name || (!name.empty() && option.older_name == name)) return option;
    names.emplace_back(option.name);
  }
  throw InputError(fmt::format("a recipe has no option '{:.60}'{}", name, support::suggestion(name, names)));
}

}  // namespace qpforge::detail::recipe
