#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/claims.hpp"
#include "qpforge/index.hpp"

namespace qpforge {

/// How Q is built: inverse Jacobi gives it chosen eigenvalues, and inverse Cholesky a chosen bandwidth.
enum class Method { jacobi, cholesky };
/// How Q's eigenvalues are spread between the smallest and the largest.
enum class Spectrum { linear, geometric, log_uniform, clustered, one_large, one_small };
/// How the rotations pair the variables: in sweeps of disjoint pairs, or independently, which fills Q much faster.
enum class Pairing { sweeps, independent };
/// Whether random entries are 0 or 1, or real numbers.
enum class Values { binary, real };
/// Where the bounds of the variables lie. docs/hard-instances.md describes each kind.
enum class BoundKind { around, nonnegative, simplex, near_zero };

/// The angle of the Givens rotations: `radians` for all of them, or if `random` is set a random one for each.
struct Angle {
  double radians = 0;
  bool random = false;
};

/// A number of rows or variables, or a share of them: `{.count = 3}` or `{.share = 0.25}`.
struct Amount {
  Index count = 0;
  double share = 0;
};

struct Instance;
struct Solution;

/// An input of a recipe: either the name of a file, or an object in memory that takes the file's place.
template <class Contents>
struct Input {
  Input(std::filesystem::path name) : file(std::move(name)) {}
  Input(const std::string& name) : file(name) {}
  Input(const char* name) : file(name) {}
  Input(const Contents& given) : contents(std::make_shared<const Contents>(given)) {}

  std::filesystem::path file{};
  std::shared_ptr<const Contents> contents{};  ///< The object in memory. If it is set, `file` is not read.
};

/// The options of `qpforge generate`, with `_` for `-`. Only `n` is needed: an empty field takes its value from the
/// preset, or else its default, which the comments give in brackets. docs/recipes.md and docs/hard-instances.md say
/// more. (The braces keep -Wextra quiet about fields that a caller leaves out.)
struct Recipe {
  std::optional<Index> n{};             ///< The number of variables. A structured family takes it as a target.
  std::optional<Index> m{};             ///< The number of rows of A (n/2, or 2n with `single_point`).
  std::optional<Index> rank{};          ///< The rank of A (the largest possible).
  std::optional<std::uint64_t> seed{};  ///< The seed of all random numbers (1).
  std::optional<std::string> preset{};  ///< A named choice of hard options, such as "degenerate".
  std::optional<Method> method{};       ///< How Q is built (jacobi).

  // Q by inverse Jacobi: rotations of a diagonal matrix
  std::optional<double> eig_min{};                   ///< The smallest positive eigenvalue of Q (1).
  std::optional<double> eig_max{};                   ///< The largest eigenvalue of Q (10).
  std::optional<Spectrum> spectrum{};                ///< How the eigenvalues are spread (linear).
  std::optional<std::vector<double>> eigenvalues{};  ///< All n eigenvalues, in place of a spectrum.
  std::optional<Index> rotations{};                  ///< The number of Givens rotations (three sweeps: 3n/2).
  std::optional<double> nnz_per_row{};               ///< Q's mean row length, in place of `rotations`: --q-nnz-per-row.
  std::optional<Angle> angle{};                      ///< The angle of each rotation (cosine 0.8, sine 0.6).
  std::optional<Pairing> pairing{};                  ///< How the rotations pair the variables (sweeps).

  // Q by inverse Cholesky: Q = RᵀR for a random banded R
  std::optional<Index> bandwidth{};  ///< The diagonals of Q on each side of the main one (4).
  std::optional<double> sigma{};     ///< The standard deviation of R's entries (1).
  std::optional<double> alpha{};     ///< alpha · sigma is added to R's diagonal (safe for n and the bandwidth).

  // Constraints and optimum
  std::optional<Index> window{};           ///< Keeps rotated pairs and A's entries this near their place (unlimited).
  std::optional<Index> row_nnz{};          ///< Random entries in an independent row of A: --a-nnz-per-row (4).
  std::optional<double> active{};          ///< The share of the inequalities with a positive multiplier (0.5).
  std::optional<std::vector<double>> x{};  ///< Your own optimum.
  std::optional<std::vector<double>> lambda{};  ///< Your own multipliers for the rows of A.
  std::optional<bool> no_exact{};               ///< Leaves Q off the grid that makes the residuals exactly zero.

  // Hard constraints
  std::optional<Amount> equalities{};            ///< The rows that are equalities.
  std::optional<Amount> dependent_equalities{};  ///< The equalities that are the sum of two others.
  std::optional<Amount> repeated_equalities{};   ///< The equalities that repeat another.
  std::optional<Amount> parallel_rows{};         ///< Inequalities parallel to an equality, or else to another row.
  std::optional<Amount> near_parallel{};         ///< The independent rows that nearly repeat their neighbour.
  std::optional<double> near_parallel_angle{};   ///< The rough angle between nearly parallel rows, in radians (1e-6).
  std::optional<Amount> empty_rows{};            ///< The rows that have no entries.
  std::optional<Index> dense_rows{};             ///< The number of rows with an entry in every column.
  std::optional<Values> coefficients{};          ///< The kind of A's entries (binary).
  std::optional<bool> shuffle{};                 ///< Shuffles A's rows and columns, to hide its identity block.
  std::optional<double> slack{};                 ///< The slack of an inactive row or bound (1, scaled to suit x).
  std::optional<bool> single_point{};            ///< Makes the optimum the only feasible point.
  std::optional<Amount> bounds{};                ///< The variables that have bounds.
  std::optional<double> active_bounds{};         ///< The share of bounded variables with a nonzero multiplier (0.5).
  std::optional<double> one_sided{};             ///< The share of bounded variables with one bound only (0).
  std::optional<double> infinity{};              ///< A number, such as 1e20, that is stored where there is no bound.

  // Hard optima
  std::optional<Values> optimum{};             ///< The kind of entries in x and the multipliers (binary).
  std::optional<double> weakly_active{};       ///< The share of constraints with a zero multiplier that are tight (0).
  std::optional<double> multiplier_decades{};  ///< Spreads the multipliers from 1 down over this many decades.
  std::optional<double> slack_decades{};       ///< Spreads the slacks from `slack` down over this many decades.

  // Hard objectives
  std::optional<Amount> zero_eigenvalues{};  ///< The eigenvalues of Q that are 0. A share of 1 gives a linear program.
  std::optional<Amount> linear_variables{};  ///< The variables absent from Q. They count among its zero eigenvalues.
  std::optional<double> row_decades{};       ///< Scales the rows of A by powers of two, over this many decades.
  std::optional<double> column_decades{};    ///< Scales the variables by powers of two, over this many decades.
  std::optional<double> cost_decades{};      ///< Scales the objective by about 10 to this power, which may be negative.

  // Infeasible and unbounded problems
  std::optional<Status> status{};  ///< Whether the problem is optimal, infeasible or unbounded (optimal).
  /// How far the problem is from feasible (about `x_scale`), or how steep the ray is (about `multiplier_scale`).
  std::optional<double> margin{};
  /// The number of rows whose sum one further row contradicts, or of variables on the ray (up to 100).
  std::optional<Index> cause_size{};

  // Structured families
  std::optional<std::string> family{};  ///< The kind of problem, such as "control" ("random").
  std::optional<Index> difficulty{};    ///< A ready choice of the family's own options, from 1 to 5 (3).
  /// A family's own options, under the command's names: `{{"horizon", 500}, {"arc-length", 64}}`.
  std::map<std::string, double> family_options{};

  // Sequences with one Q and A, for warm starts
  std::optional<Index> step{};    ///< The number of the instance in its sequence (0).
  std::optional<double> drift{};  ///< The share of the active set that changes in a step (0.01).

  // Planting in a problem of your own, which takes the place of `n`
  std::optional<Input<Instance>> problem{};  ///< The problem that gives Q, A and the kinds of constraint.
  std::optional<Input<Solution>> near{};     ///< A solver's answer to plant next to, in place of a random point.
  std::optional<bool> round{};               ///< Rounds Q and A to at most 20 bits, to make the twin exact.
  std::optional<Index> copies{};             ///< The number of copies in a block-angular problem (1).
  std::optional<Index> linking_rows{};       ///< Rows that each add up one variable over all copies (3, n at most).

  // More controls of the family `random`
  std::optional<double> x_scale{};           ///< Makes x about this many times as large, with the same Q and A (1).
  std::optional<double> multiplier_scale{};  ///< Makes the multipliers about this many times as large (1).
  std::optional<BoundKind> bound_kind{};     ///< Where the bounds lie (around the optimum).
  std::optional<Amount> fixed_variables{};   ///< The variables that have lb = ub.
  std::optional<Amount> two_sided_rows{};    ///< The inequalities that have a lower side too.
  std::optional<Amount> free_rows{};         ///< The inequalities that have no finite side.
  std::optional<bool> least_squares{};       ///< Makes the objective ½‖Rx - d‖², with its constant.

  // More options of the structured families
  std::optional<bool> linear{};  ///< Makes the family's linear program.
  std::optional<bool> refine{};  ///< Ties a length of the family, such as its mesh width, to n.

  /// The name of a benchmark instance that suite() lists. It takes the place of all other options.
  std::optional<std::string> instance{};
};

/// Parses a recipe from `name = value` lines, as `--config` takes them. Throws InputError, which names the bad line.
Recipe parse_recipe(std::string_view text);
/// Reads a recipe from a config file. The vector files that it names are looked for beside it first.
Recipe read_recipe(const std::filesystem::path& path);

}  // namespace qpforge
