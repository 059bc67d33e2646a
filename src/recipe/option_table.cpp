#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "recipe/option.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::recipe {
namespace {

// A count must be small enough for the random permutations to index. The other limits keep every product and sum
// far from overflow and underflow.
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

/// Marks an option as one that --help shows. The others appear only in --help-all.
Option common(Option option) {
  option.is_common = true;
  return option;
}

// A file stores its recipe in this order, so the order is part of its bytes: add options, but do not move them.
// clang-format off
std::vector<OptionSection> declare_options() {
  return {
    {"The benchmark", {}, {
      {"instance", &Recipe::instance, "NAME",
       "take the recipe of a benchmark instance that 'qpforge suite' lists, in place of all other options",
       {}, {.scope = Scope::generated}}}},
    {"Size and method", {}, {
      common({"n", &Recipe::n, "N", "number of variables, such as 1000, 1e9 or 1_000_000",
       positive_count, {.scope = Scope::generated}}),
      common({"family", &Recipe::family, "NAME",
       "kind of problem; for a structured family, such as control, -n is only a target (default: random)",
       {}, {.scope = Scope::generated}}),
      common({"difficulty", &Recipe::difficulty, "1-5",
       "how hard a structured family is; it sets the family's own options (default: 3)",
       {1, 5}, {.scope = Scope::structured}}),
      {"linear", &Recipe::linear, "",
       "make the linear program of a structured family; for the family random, use --preset lp",
       {}, {.scope = Scope::structured, .off = "false"}},
      {"refine", &Recipe::refine, "", "tie a structured family's length, such as its mesh width, to n",
       {}, {.scope = Scope::structured, .off = "false"}},
      common({"m", &Recipe::m, "M", "number of rows of A (default: n/2)", count}),
      {"rank", &Recipe::rank, "R", "rank of A (default: the largest possible)", count},
      common({"seed", &Recipe::seed, "S", "seed of all random numbers (default: 1)", {}, {.scope = Scope::all}}),
      common({"preset", &Recipe::preset, "NAME",
       "ready set of options for a hard instance, which your own options refine; degenerate, badly-scaled and "
       "infeasible suit every family", {}, {.scope = Scope::all}}),
      {"method", &Recipe::method, "NAME",
       "how Q is built: jacobi for chosen eigenvalues, or cholesky for a chosen bandwidth (default: jacobi)"}}},
    {"Q by inverse Jacobi (--method jacobi)", Method::jacobi, {
      {"eig-min", &Recipe::eig_min, "E", "smallest positive eigenvalue of Q (default: 1)", eigenvalue},
      common({"eig-max", &Recipe::eig_max, "E", "largest eigenvalue of Q (default: 10)", eigenvalue}),
      {"spectrum", &Recipe::spectrum, "NAME",
       "how the eigenvalues lie between the extremes: linear, geometric, log-uniform, clustered, one-large or "
       "one-small (default: linear)"},
      {"eigenvalues", &Recipe::eigenvalues, "FILE", "all n eigenvalues of Q, as a text or .npy file",
       {0, eigenvalue.most}, {.replaces = {&Recipe::eig_min, &Recipe::eig_max, &Recipe::spectrum},
        .conflicts = {{&Recipe::status, "the ray needs zero eigenvalues of its own", is_unbounded}}}},
      {"rotations", &Recipe::rotations, "K",
       "number of Givens rotations that fill Q (default: 3n/2, which is three sweeps)",
       {0, 9e18}, {.replaces = {&Recipe::nnz_per_row}}},
      {"q-nnz-per-row", &Recipe::nnz_per_row, "D",
       "use as many rotations as give Q this mean number of entries in a row", positive_count, {}, "nnz-per-row"},
      {"angle", &Recipe::angle, "RADIANS",
       "angle of each rotation, or 'random' (default: the one with cosine 0.8 and sine 0.6)", {-1000, 1000}},
      {"pairing", &Recipe::pairing, "NAME",
       "how rotations pair the variables: in sweeps of disjoint pairs, or as independent pairs, which fill Q much "
       "faster (default: sweeps)"}}},
    {"Q by inverse Cholesky (--method cholesky)", Method::cholesky, {
      {"bandwidth", &Recipe::bandwidth, "B", "number of diagonals of Q on each side of the main one (default: 4)",
       count},
      {"sigma", &Recipe::sigma, "S", "standard deviation of the entries of Q's Cholesky factor (default: 1)",
       {1e-50, 1e50}},
      {"alpha", &Recipe::alpha, "A",
       "add alpha times sigma to the diagonal of Q's Cholesky factor (default: a value that is safe for n and the "
       "bandwidth)", {0, 1e12}}}},
    {"Constraints and optimum", {}, {
      {"window", &Recipe::window, "W",
       "keep the pairs of the rotations and the entries of A within W of their place, so that a solver can factor "
       "the KKT matrix (default: no limit)", positive_count},
      {"a-nnz-per-row", &Recipe::row_nnz, "K",
       "number of entries in the random part of each independent row of A, up to a full row (default: 4)",
       count, {}, "row-nnz"},
      {"active", &Recipe::active, "F", "share of the inequalities that have a positive multiplier (default: 0.5)",
       zero_to_one, {.scope = Scope::random | Scope::drawn_twin}},
      {"x", &Recipe::x, "FILE", "your own optimal x, as a text or .npy file",
       entry, {.conflicts = {{&Recipe::status, "no point is feasible", is_infeasible}}}},
      {"lambda", &Recipe::lambda, "FILE", "your own multipliers of A's rows, as a text or .npy file",
       entry, {.replaces = {&Recipe::active, &Recipe::multiplier_decades},
        .conflicts = {{&Recipe::bound_kind, "the simplex draws the multiplier of its own row", is_simplex}}}},
      {"no-exact", &Recipe::no_exact, "", "do not round Q to the grid that makes the KKT residuals exactly zero",
       {}, {.off = "false"}}}},
    {"Hard constraints (an AMOUNT is a count, or a share such as 25%)", {}, {
      {"equalities", &Recipe::equalities, "AMOUNT", "how many of the rows are equalities", count, {.off = "0"}},
      // This option has no `off` value: 0 forbids dependent equalities, which leaving it out does not.
      {"dependent-equalities", &Recipe::dependent_equalities, "AMOUNT",
       "how many of the equalities are the sum of two others", count},
      {"repeated-equalities", &Recipe::repeated_equalities, "AMOUNT", "how many of the equalities repeat another",
       count, {.off = "0"}},
      {"parallel-rows", &Recipe::parallel_rows, "AMOUNT",
       "how many of the rows are inequalities parallel to an equality, or to another row if there is no equality",
       count, {.off = "0"}},
      {"near-parallel", &Recipe::near_parallel, "AMOUNT",
       "how many of the independent rows, up to half, are nearly parallel to their neighbour", count, {.off = "0"}},
      {"near-parallel-angle", &Recipe::near_parallel_angle, "RADIANS",
       "approximate angle between two nearly parallel rows (default: 1e-6)",
       {1e-12, 0.5}, {.needs = &Recipe::near_parallel}},
      {"empty-rows", &Recipe::empty_rows, "AMOUNT", "how many of the rows have no entries", count, {.off = "0"}},
      {"dense-rows", &Recipe::dense_rows, "COUNT", "number of rows that have an entry in every column",
       {0, 1000}, {.off = "0"}},
      {"coefficients", &Recipe::coefficients, "KIND",
       "whether the entries of A are binary or real (default: binary)", {}, {.off = "binary"}},
      {"shuffle", &Recipe::shuffle, "", "shuffle A's rows and columns, to hide its identity block",
       {}, {.scope = Scope::generated, .off = "false"}},
      {"slack", &Recipe::slack, "S", "slack of an inactive row or bound (default: 1)",
       {0, 1e50}, {.scope = Scope::random | Scope::drawn_twin,
        .conflicts = {{&Recipe::slack_decades, "there is no slack to spread", has_no_slack}}}},
      {"single-point", &Recipe::single_point, "",
       "make the optimum the only feasible point; m is then 2n unless you give it",
       {}, {.off = "false", .conflicts = {{&Recipe::status, "that point is an optimum"}}}},
      {"bounds", &Recipe::bounds, "AMOUNT", "how many of the variables have bounds", count, {.off = "0"}},
      {"active-bounds", &Recipe::active_bounds, "F",
       "share of the bounded variables that have a nonzero multiplier (default: 0.5)",
       zero_to_one, {.scope = Scope::random | Scope::drawn_twin, .needs = &Recipe::bounds}},
      {"one-sided", &Recipe::one_sided, "F",
       "share of the bounded variables that have only one bound (default: 0)",
       zero_to_one, {.off = "0", .needs = &Recipe::bounds,
        .conflicts = {{&Recipe::bound_kind, "those variables have only a lower bound already", has_only_lower_bound}}}},
      {"infinity", &Recipe::infinity, "V", "write -V and V, such as 1e20, where a variable has no bound",
       {1, 1e300}, {.scope = Scope::generated,
        .conflicts = {{&Recipe::status, "finite bounds would stop the ray", is_unbounded}}}},
      {"bound-kind", &Recipe::bound_kind, "NAME",
       "where the bounds lie: around the optimum; or nonnegative, simplex or near-zero, which bound all variables "
       "unless --bounds is given (default: around)",
       {}, {.off = "around", .needs = &Recipe::bounds, .changes = {&Recipe::x},
        .conflicts = {{&Recipe::status, "a simplex holds no ray", is_unbounded_simplex}}}},
      {"fixed-variables", &Recipe::fixed_variables, "AMOUNT",
       "how many of the variables have equal lower and upper bounds", count, {.off = "0"}},
      {"two-sided-rows", &Recipe::two_sided_rows, "AMOUNT", "how many of the inequalities also have a lower side",
       count, {.off = "0", .changes = {&Recipe::lambda}}},
      {"free-rows", &Recipe::free_rows, "AMOUNT", "how many of the inequalities have no finite side",
       count, {.off = "0", .changes = {&Recipe::lambda}}}}},
    {"Hard optima", {}, {
      {"optimum", &Recipe::optimum, "KIND",
       "whether the entries of x and the multipliers are binary or real (default: binary)", {}, {.off = "binary"}},
      {"weakly-active", &Recipe::weakly_active, "F",
       "share that is tight among the rows and bounds with a zero multiplier (default: 0)",
       zero_to_one, {.scope = Scope::generated | Scope::drawn_twin, .off = "0"}},
      {"multiplier-decades", &Recipe::multiplier_decades, "D", "spread the multipliers from 1 down to 10^-D",
       decades, {.scope = Scope::random | Scope::drawn_twin, .off = "0"}},
      {"slack-decades", &Recipe::slack_decades, "D",
       "spread the slacks from that of --slack down to 10^-D times as much",
       decades, {.scope = Scope::random | Scope::drawn_twin, .off = "0"}},
      {"x-scale", &Recipe::x_scale, "V",
       "make x, and the default of --slack, about V times as large, with the same Q and A (default: 1)",
       scale, {.changes = {&Recipe::x}}},
      {"multiplier-scale", &Recipe::multiplier_scale, "V",
       "make the multipliers about V times as large, with the same Q and A (default: 1)",
       scale, {.changes = {&Recipe::lambda}}}}},
    {"Hard objectives", {}, {
      {"zero-eigenvalues", &Recipe::zero_eigenvalues, "AMOUNT",
       "how many of Q's eigenvalues are zero; 100% gives a linear program",
       count, {.off = "0", .changes = {&Recipe::eigenvalues}}},
      {"linear-variables", &Recipe::linear_variables, "AMOUNT",
       "how many of the variables do not appear in Q; they count among its zero eigenvalues",
       count, {.off = "0", .changes = {&Recipe::eigenvalues}}},
      {"row-decades", &Recipe::row_decades, "D", "scale the rows of A by powers of two that span D decades",
       decades, {.scope = Scope::generated, .off = "0", .changes = {&Recipe::lambda}}},
      {"column-decades", &Recipe::column_decades, "D", "scale the variables by powers of two that span D decades",
       decades, {.scope = Scope::generated, .off = "0", .changes = {&Recipe::eigenvalues, &Recipe::x}}},
      {"cost-decades", &Recipe::cost_decades, "D", "scale the objective by about 10^D; D may be negative",
       {-30, 30}, {.scope = Scope::generated, .off = "0", .changes = {&Recipe::eigenvalues, &Recipe::lambda}}},
      {"least-squares", &Recipe::least_squares, "", "make the objective |Rx - d|^2 / 2, with its constant term",
       {}, {.off = "false", .conflicts = {{&Recipe::status, "a sum of squares cannot fall below 0", is_unbounded}}}}}},
    {"Problems with no optimum", {}, {
      {"status", &Recipe::status, "NAME",
       "whether the problem is optimal, infeasible or unbounded (default: optimal)",
       {}, {.scope = Scope::generated, .off = "optimal", .changes = {&Recipe::lambda}}},
      {"margin", &Recipe::margin, "V",
       "how far an infeasible problem is from feasible, or how steeply an unbounded one falls along its ray "
       "(default: 1, times any --x-scale if infeasible, or --multiplier-scale if unbounded)",
       {1e-50, 1e50}, {.scope = Scope::generated, .needs = &Recipe::status}},
      {"cause-size", &Recipe::cause_size, "COUNT",
       "number of rows whose sum one more row contradicts in an infeasible problem, or of variables on the ray of an "
       "unbounded one (default: up to 100)", {1, 1e6}, {.scope = Scope::generated, .needs = &Recipe::status}}}},
    {"Sequences with one Q and A, for warm starts", {}, {
      {"step", &Recipe::step, "K",
       "make step K of the sequence; a late step takes no longer than an early one (default: 0)",
       {0, 1e9}, {.scope = Scope::all, .changes = {&Recipe::x, &Recipe::lambda}}},
      {"drift", &Recipe::drift, "F",
       "share of the active set that changes in one step, counting the constraints that join it and those that "
       "leave it (default: 0.01)", zero_to_one, {.scope = Scope::all}}}},
    {"Planting in your own problem", {}, {
      {"problem", &Recipe::problem, "FILE",
       "take Q, A and the kinds of constraint from this problem, as 'qpforge plant' does",
       {}, {.scope = Scope::twin}},
      common({"near", &Recipe::near, "FILE",
       "plant the optimum next to this answer of a solver, and not at a random point", {}, {.scope = Scope::twin}}),
      common({"round", &Recipe::round, "", "round Q and A to 20 bits, so that the KKT residuals can be exactly zero",
       {}, {.scope = Scope::twin, .off = "false"}}),
      common({"copies", &Recipe::copies, "K", "make a block-angular problem from K copies of yours (default: 1)",
       {1, 1e12}, {.scope = Scope::twin}}),
      {"linking-rows", &Recipe::linking_rows, "COUNT",
       "number of rows that link the copies; each adds up one variable over all copies (default: 3)",
       {0, 1000}, {.scope = Scope::twin}}}}};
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
  throw InputError(fmt::format("a recipe has no option '{:.60}'{}", name, support::suggest_name(name, names)));
}

}  // namespace qpforge::detail::recipe
