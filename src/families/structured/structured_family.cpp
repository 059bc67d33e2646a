#include <algorithm>

#include "families/row_shuffle.hpp"
#include "families/structured/conflict.hpp"
#include "families/structured/parameters.hpp"
#include "families/structured/refinement.hpp"
#include "families/structured/step_length.hpp"

namespace qpforge::detail::families {
namespace {

/// Maps the file's indices of variables and rows to a structure's own, under --shuffle. Dense rows and the conflicting
/// row keep their places, and the equalities stay first. Without --shuffle the indices are the same.
class Shuffle {
 public:
  Shuffle(const Traits& traits, bool is_on, std::uint64_t seed)
      : variables_(traits.n(), random::Stream(seed, random::Purpose::column_order)),
        rows_(is_on, {traits.dense_rows, traits.equalities}, {traits.equalities, traits.m()}, seed) {}

  bool is_on() const { return rows_.is_on(); }
  /// Call this only if is_on().
  support::IdList variables(support::Ids stored) const { return variables_.forward(stored); }
  support::IdList rows(Range stored) const { return rows_.unshuffled(stored); }
  /// Replaces the structure's column indices by the file's, and sorts each row again.
  void renumber_columns(SparseRows& matrix) const {
    if (!is_on()) return;
    variables_.inverse(matrix.columns, matrix.columns.data());
    matrix.sort_each_row();
  }

 private:
  random::Permutation variables_;
  RowShuffle rows_;
};

class StructuredFamily final : public Family {
 public:
  StructuredFamily(MakeStructure make, const std::vector<Parameter>& parameters, const ResolvedRecipe& resolved)
      : refinement_(refine(make, parameters, resolved)),
        step_(measure_step_length(make, refinement_.recipe)),
        structure_(make(Request(refinement_.recipe, step_.time * static_cast<double>(resolved.step.value_or(0))))),
        traits_(structure_->traits()),
        stores_bounds_(traits_.has_bounds || resolved.infinity),
        shuffle_(traits_, resolved.shuffle.has_value(), *resolved.seed),
        weak_(resolved.weakly_active.value_or(0), *resolved.seed) {
    if (resolved.status) conflict_.emplace(*structure_, weak_, resolved);
  }

  Dimensions dimensions() const override {
    return {.n = traits_.n(),
            .m = traits_.m() + (conflict_ ? 1 : 0),
            .equalities = traits_.equalities,
            .status = conflict_ ? Status::infeasible : Status::optimal,
            .has_bounds = stores_bounds_,
            .has_z = conflict_ ? conflict_->uses_bounds : stores_bounds_,
            .has_b_lower = traits_.has_b_lower,
            .is_sum_of_squares = traits_.is_sum_of_squares};
  }

  Cost cost() const override {
    constexpr double tables_and_batch_bytes = 64e6;
    const double nnz_a = traits_.nnz_a + (conflict_ ? static_cast<double>(conflict_->row.entries()) : 0);
    return {.nnz_q = traits_.nnz_q,
            .nnz_a = nnz_a,
            .memory_bytes = tables_and_batch_bytes + traits_.table_bytes,
            .work = work_of(static_cast<double>(traits_.n() + traits_.m()), traits_.nnz_q + nnz_a),
            .longest_row = static_cast<double>(std::max(traits_.long_row, conflict_ ? conflict_->row.entries() : 0)),
            .longest_column = static_cast<double>(traits_.long_column)};
  }

  double largest_x() const override { return traits_.largest_x; }

  Guarantees guarantees() override {
    Guarantees known{.claims = traits_.claims, .blocks = traits_.blocks};
    Claims& claims = known.claims;
    claims.exact = traits_.is_exact();
    if (conflict_) {
      known.blocks.rows.push_back({"conflict", traits_.m(), {{"row", 1}}});
      claims.exact = claims.exact && conflict_->column_sums.fits_double();
      if (conflict_->uses_bounds) claims.rank = 1;
    }
    if (shuffle_.is_on()) known.blocks = {};
    if (shuffle_.is_on() && claims.bandwidth > 0) claims.bandwidth.reset();
    for (const std::string& warning : {refinement_.warning, step_.warning}) {
      if (!warning.empty()) known.warnings.push_back(warning);
    }
    if (!claims.exact) {
      known.warnings.emplace_back(
          "these options need more digits than a double has, so the residuals are at rounding level (exact = 0); "
          "weights that are powers of two, such as 2^-10, and shorter lengths, need fewer");
    }
    return known;
  }

  std::vector<Segment> segments() override {
    using Kind = Segment::Kind;
    const auto segment_of = [this](Kind kind, const Block& block, double length) {
      return Segment{kind, block.range(), cached_rows(length), work_of(1, length)};
    };
    std::vector<Segment> all;
    for (const Block& block : traits_.blocks.variables)
      all.push_back(segment_of(Kind::variables, block, traits_.longest_row_of_q()));
    for (Index row = 0; row < traits_.dense_rows; ++row)
      all.push_back({Kind::dense_row, {0, traits_.n()}, 4096, work_of(0, 1), row});
    for (const Block& block : traits_.blocks.rows) {
      if (block.first >= traits_.dense_rows) all.push_back(segment_of(Kind::constraints, block, traits_.longest_row));
    }
    if (conflict_) all.push_back({Kind::constraints, {traits_.m(), traits_.m() + 1}});
    return all;
  }

  Index count_entries(const Segment& segment, Range items) override { return list_entries(segment, items, nullptr); }

  void fill_matrix(const Segment& segment, Range items, SparseRows& out) override {
    list_entries(segment, items, &out);
    if (segment.kind != Segment::Kind::dense_row) return shuffle_.renumber_columns(out);
    out.columns = support::counted_from(-items.begin, out.columns);
  }

  support::Numbers x(support::Ids variables) const override {
    return shuffle_.is_on() ? structure_->x_at(shuffle_.variables(variables)) : structure_->x_at(variables);
  }

  support::Numbers a_transposed_lambda(Range variables) const override {
    return structure_->a_transposed_lambda_at(own_ids(variables));
  }

  void fill_variables(Range variables, RowBatch& batch) override {
    if (!stores_bounds_) return;
    const support::IdList ids = own_ids(variables);
    batch.z = structure_->z_at(ids, batch.x);
    structure_->fill_bounds(ids, weak_, batch);
  }

  void fill_sides(Range rows, RowBatch& batch) const override {
    if (is_conflict(rows)) {
      batch.lambda = {0};
      batch.b_lower = {-no_limit};
      batch.b = {conflict_->side + 0.0};
      batch.ray = {1};
    } else {
      const support::IdList ids = shuffle_.rows(rows);
      batch.lambda = structure_->lambda_at(ids);
      structure_->fill_sides(ids, weak_, batch);
      if (conflict_) batch.ray = evaluate_each(ids, [&conflict = *conflict_](Index i) { return conflict.ray(i); });
    }
    if (!traits_.has_b_lower) batch.b_lower.clear();
  }

  void fill_certificate(Range variables, RowBatch& batch) const override {
    if (conflict_)
      batch.z = evaluate_each(own_ids(variables), [&conflict = *conflict_](Index j) { return conflict.z(j); });
  }

 private:
  double work_of(double rows, double entries) const {
    constexpr double shuffling_a_row = 9;
    return traits_.relative_cost * plain_work(rows, entries) + (shuffle_.is_on() ? shuffling_a_row * rows : 0);
  }
  /// The structure's own index of each of these variables of the file.
  support::IdList own_ids(Range variables) const {
    return shuffle_.is_on() ? shuffle_.variables(support::ids_of(variables)) : support::ids_of(variables);
  }
  bool is_conflict(Range rows) const { return rows.begin == traits_.m(); }

  /// Lists or counts the items' entries, before their columns are renumbered for the file.
  Index list_entries(const Segment& segment, Range items, SparseRows* out) const {
    if (segment.kind == Segment::Kind::variables) return structure_->q_rows(own_ids(items), out);
    if (segment.kind == Segment::Kind::dense_row) return structure_->dense_part(segment.row, own_ids(items), out);
    if (!is_conflict(items)) return structure_->a_rows(shuffle_.rows(items), out);
    if (out != nullptr) *out = conflict_->row;
    return conflict_->row.entries();
  }

  Refinement refinement_;
  StepLength step_;
  std::unique_ptr<Structure> structure_;
  const Traits& traits_;
  bool stores_bounds_;
  Shuffle shuffle_;
  WeakActivity weak_;
  std::optional<Conflict> conflict_;
};

}  // namespace

std::unique_ptr<Family> make_structured_family(MakeStructure make, const std::vector<Parameter>& parameters,
                                               const ResolvedRecipe& resolved) {
  return std::make_unique<StructuredFamily>(make, parameters, resolved);
}

}  // namespace qpforge::detail::families
