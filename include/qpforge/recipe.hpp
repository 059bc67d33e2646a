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

enum class Method { jacobi, cholesky };
enum class Spectrum { linear, geometric, log_uniform, clustered, one_large, one_small };
enum class Pairing { sweeps, independent };
enum class Values { binary, real };
enum class BoundKind { around, nonnegative, simplex, near_zero };

/// One angle for all rotations, or a random one for each.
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

/// The name of a file, or what such a file holds.
template <class Contents>
struct Input {
  Input(std::filesystem::path name) : file(std::move(name)) {}
  Input(const std::string& name) : file(name) {}
  Input(const char* name) : file(name) {}
  Input(const Contents& given) : contents(std::make_shared<const Contents>(given)) {}

  std::filesystem::path file{};
  std::shared_ptr<const Contents> contents{};  ///< If set, the file is not read.
};

/// The options of `qpforge generate`, under the same names. Only `n` is needed: an empty field takes its value from
/// the preset, or else its default. (The braces keep -Wextra quiet about fields that a caller leaves out.)
struct Recipe {
  std::optional<Index> n{};
  std::optional<Index> m{};
  std::optional<Index> rank{};
  std::optional<std::uint64_t> seed{};
  std::optional<std::string> preset{};
  std::optional<Method> method{};

  // Inverse Jacobi
  std::optional<double> eig_min{};
  std::optional<double> eig_max{};
  std::optional<Spectrum> spectrum{};
  std::optional<std::vector<double>> eigenvalues{};
  std::optional<Index> rotations{};
  std::optional<double> nnz_per_row{};
  std::optional<Angle> angle{};
  std::optional<Pairing> pairing{};

  // Inverse Cholesky
  std::optional<Index> bandwidth{};
  std::optional<double> sigma{};
  std::optional<double> alpha{};

  // Constraints and optimum
  std::optional<Index> window{};
  std::optional<Index> row_nnz{};
  std::optional<double> active{};
  std::optional<std::vector<double>> x{};
  std::optional<std::vector<double>> lambda{};
  std::optional<bool> no_exact{};

  // Hard constraints
  std::optional<Amount> equalities{};
  std::optional<Amount> dependent_equalities{};
  std::optional<Amount> repeated_equalities{};
  std::optional<Amount> parallel_rows{};
  std::optional<Amount> near_parallel{};
  std::optional<double> near_parallel_angle{};
  std::optional<Amount> empty_rows{};
  std::optional<Index> dense_rows{};
  std::optional<Values> coefficients{};
  std::optional<bool> shuffle{};
  std::optional<double> slack{};
  std::optional<bool> single_point{};
  std::optional<Amount> bounds{};
  std::optional<double> active_bounds{};
  std::optional<double> one_sided{};
  std::optional<double> infinity{};

  // Hard optima
  std::optional<Values> optimum{};
  std::optional<double> weakly_active{};
  std::optional<double> multiplier_decades{};
  std::optional<double> slack_decades{};

  // Hard objectives
  std::optional<Amount> zero_eigenvalues{};
  std::optional<Amount> linear_variables{};
  std::optional<double> row_decades{};
  std::optional<double> column_decades{};
  std::optional<double> cost_decades{};

  // No optimum
  std::optional<Status> status{};
  std::optional<double> margin{};
  std::optional<Index> cause_size{};

  // Structured families
  std::optional<std::string> family{};
  std::optional<Index> difficulty{};
  /// A family's own options, under the command's names: `{{"horizon", 500}, {"arc-length", 64}}`.
  std::map<std::string, double> family_options{};

  // Sequences
  std::optional<Index> step{};
  std::optional<double> drift{};

  // Planting in a problem of your own, which takes the place of `n`
  std::optional<Input<Instance>> problem{};
  std::optional<Input<Solution>> near{};
  std::optional<bool> round{};
  std::optional<Index> copies{};
  std::optional<Index> linking_rows{};

  // More controls of the family `random`
  std::optional<double> x_scale{};
  std::optional<double> multiplier_scale{};
  std::optional<BoundKind> bound_kind{};
  std::optional<Amount> fixed_variables{};
  std::optional<Amount> two_sided_rows{};
  std::optional<Amount> free_rows{};
  std::optional<bool> least_squares{};

  // More options of the structured families
  std::optional<bool> linear{};
  std::optional<bool> refine{};

  /// A name that suite() lists. It takes the place of all other options.
  std::optional<std::string> instance{};
};

/// From `name = value` lines, as `--config` takes them. Throws InputError, which names the line.
Recipe parse_recipe(std::string_view text);
/// From a config file. The vector files that it names are looked for beside it first.
Recipe read_recipe(const std::filesystem::path& path);

}  // namespace qpforge
