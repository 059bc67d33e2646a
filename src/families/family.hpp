#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "families/resolved_recipe.hpp"
#include "families/row_batch.hpp"
#include "qpforge/blocks.hpp"
#include "qpforge/movement.hpp"
#include "qpforge/names.hpp"
#include "recipe/option.hpp"

namespace qpforge::detail::families {

/// Which datasets an instance has, and how long they are.
struct Dimensions {
  Index n = 0;
  Index m = 0;
  Index equalities = 0;
  Status status = Status::optimal;
  bool has_bounds = false;
  bool has_z = false;  ///< Of the optimum, or of a certificate that rests on bounds.
  bool has_b_lower = false;
  bool has_eigenvalues = false;
  bool is_sum_of_squares = false;  ///< Q is diagonal, and the objective gets the constant that completes the squares.
};

/// What generating takes. Doubles, since a careless recipe overflows.
struct Cost {
  double nnz_q = 0;
  double nnz_a = 0;
  double memory_bytes = 0;    ///< On each rank.
  double work = 0;            ///< In units of the time that an entry of the default Q takes.
  double held_bytes = 0;      ///< The part of the memory that the family took when it was built.
  double longest_row = 0;     ///< Some row of A is sure to store at least so many entries. 0 claims nothing.
  double longest_column = 0;  ///< Some column of A is sure to store at least so many entries.
  double treewidth = 0;       ///< An estimate from below, for the graph of the KKT matrix.
};

/// The work of rows of Q or A that need no more than a short formula, as those of a stencil or a copy.
constexpr double plain_work(double rows, double entries) { return 1.25 * rows + 0.75 * entries; }

/// What is proven of an instance, before any scaling.
struct Guarantees {
  Claims claims;  ///< All but the status and the objective.
  Blocks blocks;
  std::vector<std::string> warnings;
  Names names;                    ///< Of a twin,
  std::optional<Movement> moved;  ///< as is this.
  /// Set for a least-squares objective. With g = Aᵀλ + z, g lies in the range of Q, and gᵀQ⁺g ≤ this · gᵀg.
  std::optional<double> residual_weight{};
};

/// Q, A and a chosen answer, by ranges of rows, each a pure function of the recipe. assembly/ makes a problem of them.
/// A family is cheap to build at any size, and so are its first three members. The others may build tables.
class Family {
 public:
  virtual ~Family() = default;

  virtual Dimensions dimensions() const = 0;
  virtual Cost cost() const = 0;
  /// Neither x nor a finite bound is larger in magnitude.
  virtual double largest_x() const = 0;

  virtual Guarantees guarantees() = 0;
  /// The variables in order, then the rows of A in order. None is empty.
  virtual std::vector<Segment> segments() = 0;
  /// The matrix entries of at most a batch of a segment's items.
  virtual Index count_entries(const Segment& segment, Range items) = 0;
  /// Replaces the contents of `out`.
  virtual void fill_matrix(const Segment& segment, Range items, SparseRows& out) = 0;

  virtual support::Numbers x(support::Ids variables) const = 0;
  virtual support::Numbers a_transposed_lambda(Range variables) const = 0;
  /// From the batch's x: those of lb, ub, z and the eigenvalues that the instance has.
  virtual void fill_variables(Range variables, RowBatch& batch) = 0;
  /// From Ax, which the batch holds as b: b, b_lower and λ, and the rows' part of a certificate.
  virtual void fill_sides(Range rows, RowBatch& batch) const = 0;
  /// For an instance with no optimum, once p is set: the variables' part of its certificate.
  virtual void fill_certificate(Range variables, RowBatch& batch) const = 0;
};

/// An entry of the list of families.
struct FamilyKind {
  std::string_view name;
  std::string_view summary;
  std::vector<recipe::Option> options;  ///< Its own, which a Recipe holds in `family_options`.
  /// Checks a recipe and fills in its defaults. Resolving the result changes nothing. Throws InputError.
  std::function<Recipe(Recipe)> resolve;
  /// The recipe must outlive the family. Throws InputError.
  std::function<std::unique_ptr<Family>(const ResolvedRecipe&)> build;
};

}  // namespace qpforge::detail::families
