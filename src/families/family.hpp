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
  bool has_z = false;  ///< Whether z is stored: as the bounds' multipliers, or as a certificate that uses bounds.
  bool has_b_lower = false;
  bool has_eigenvalues = false;
  bool is_sum_of_squares = false;  ///< Q is diagonal, and the objective gets the constant that completes the squares.
};

/// The size of an instance, and the memory and time that generating it takes. The counts are doubles, since a careless
/// recipe would overflow an integer.
struct Cost {
  double nnz_q = 0;
  double nnz_a = 0;
  double memory_bytes = 0;    ///< The memory that each rank needs.
  double work = 0;            ///< The time, in units of the time that an entry of the default Q takes.
  double held_bytes = 0;      ///< The part of `memory_bytes` that the family already took when it was built.
  double longest_row = 0;     ///< Some row of A is sure to store at least so many entries. 0 claims nothing.
  double longest_column = 0;  ///< Some column of A is sure to store at least so many entries.
  double treewidth = 0;       ///< A lower estimate of the treewidth of the KKT matrix's graph.
};

/// The work of generating rows of Q or A that need only a short formula, such as the rows of a stencil or of a copy.
constexpr double plain_work(double rows, double entries) { return 1.25 * rows + 0.75 * entries; }

/// What is proven of an instance, before any scaling.
struct Guarantees {
  Claims claims;  ///< All claims except the status and the objective.
  Blocks blocks;
  std::vector<std::string> warnings;
  Names names;                    ///< The names in the user's problem. Empty for other families.
  std::optional<Movement> moved;  ///< How far a twin's p and sides lie from the user's. Empty for other families.
  /// The weight w of the objective that --least-squares asks for, and otherwise empty. It promises that g = Aᵀλ + z
  /// lies in the range of Q, and that gᵀQ⁺g ≤ w · gᵀg.
  std::optional<double> residual_weight{};
};

/// A source of Q, A and a chosen answer, by ranges of rows. Each range depends on the recipe alone.
/// assembly::PlantedProblem adds the p and b that make the answer right.
///
/// The constructor, dimensions(), cost() and largest_x() are cheap at any size. The other members may build large
/// tables.
class Family {
 public:
  virtual ~Family() = default;

  virtual Dimensions dimensions() const = 0;
  virtual Cost cost() const = 0;
  /// A bound on the magnitude of x and of every finite bound.
  virtual double largest_x() const = 0;

  virtual Guarantees guarantees() = 0;
  /// The segments of the variables in order, and then those of the rows of A in order. No segment is empty.
  virtual std::vector<Segment> segments() = 0;
  /// The number of matrix entries in some of a segment's items, of which there are at most Segment::batch.
  virtual Index count_entries(const Segment& segment, Range items) = 0;
  /// Replaces the contents of `out` by these items' rows of Q or A, or by their part of a dense row.
  virtual void fill_matrix(const Segment& segment, Range items, SparseRows& out) = 0;

  virtual support::Numbers x(support::Ids variables) const = 0;
  virtual support::Numbers a_transposed_lambda(Range variables) const = 0;
  /// Sets those of lb, ub, z and the eigenvalues that the instance has. The batch must hold x.
  virtual void fill_variables(Range variables, RowBatch& batch) = 0;
  /// Sets b, b_lower, λ and the rows' part of a certificate. The batch must hold Ax in the place of b.
  virtual void fill_sides(Range rows, RowBatch& batch) const = 0;
  /// Sets the variables' part of the certificate of an instance with no optimum. The batch must hold p.
  virtual void fill_certificate(Range variables, RowBatch& batch) const = 0;
};

/// A family's entry in the list of families: its name, its options and how to build it.
struct FamilyKind {
  std::string_view name;
  std::string_view summary;
  std::vector<recipe::Option> options;  ///< The family's own options. A Recipe holds their values in `family_options`.
  /// Checks a recipe and fills in its defaults. Resolving the result changes nothing. Throws InputError.
  std::function<Recipe(Recipe)> resolve;
  /// Builds the family from a recipe, which must outlive it. Throws InputError.
  std::function<std::unique_ptr<Family>(const ResolvedRecipe&)> build;
};

}  // namespace qpforge::detail::families
