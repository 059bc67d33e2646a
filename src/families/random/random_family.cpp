// The family `random`, which is the paper's construction.
//
//     minimise ½xᵀQx + pᵀx   subject to   Ax ≤ b
//
// Q has chosen eigenvalues (inverse Jacobi) or a chosen bandwidth (inverse Cholesky). A has the rows [I | random], and
// then combinations of them. Each entry of the planted x and λ is 0 or 1 at random. Then b = Ax, plus a slack where λ
// is 0, and p = -(Qx + Aᵀλ). The controls add equalities, bounds, degeneracy and the like. paper_steps.hpp has the
// steps for Q and A in plain form.
#include <algorithm>

#include "families/random/construction.hpp"
#include "families/random/options/resolve.hpp"

namespace qpforge::detail::families {
namespace {

class RandomFamily final : public Family {
 public:
  explicit RandomFamily(const ResolvedRecipe& recipe) : parts_(recipe) {}

  Dimensions dimensions() const override {
    const RandomOptions& options = parts_.options;
    return {.n = options.n,
            .m = options.m,
            .equalities = options.rows.equalities(),
            .status = options.status,
            .has_bounds = options.stores_bounds,
            .has_z = options.stores_bounds && options.status == Status::optimal,
            .has_b_lower = options.stores_lower_sides(),
            .has_eigenvalues = options.stores_eigenvalues};
  }
  Cost cost() const override { return cost_of(parts_); }
  double largest_x() const override {
    return parts_.x.magnitude.largest + std::max(parts_.options.slack, parts_.options.x_unit);
  }
  Guarantees guarantees() override { return guarantees_of(parts_, hessian()); }

  std::vector<Segment> segments() override {
    using Kind = Segment::Kind;
    const Index n = parts_.options.n;
    const Constraints& constraints = parts_.constraints;
    std::vector<Segment> all;
    std::vector<Index> ends = hessian().cuts;
    ends.push_back(n);
    for (Index begin = 0; const Index end : ends) {
      if (end > begin) all.push_back({Kind::variables, {begin, end}, hessian().batch, hessian().cost_per_row});
      begin = end;
    }
    for (const RowGroup& group : constraints.segments())
      all.push_back({Kind::constraints, group.rows, group.batch(), group.longest_row});
    for (Index row = constraints.dense().rows().begin; row < parts_.options.m; ++row)
      all.push_back({Kind::dense_row, {0, n}, 16384, 1, row});
    return all;
  }

  Index count_entries(const Segment& segment, Range items) override {
    if (segment.kind == Segment::Kind::variables) return hessian().rows->count(items);
    if (segment.kind == Segment::Kind::dense_row) return items.size();
    return parts_.constraints.sparse().count(parts_.constraints.unshuffled(items));
  }

  void fill_matrix(const Segment& segment, Range items, SparseRows& out) override {
    if (segment.kind == Segment::Kind::variables) return hessian().rows->fill(items, out);
    if (segment.kind == Segment::Kind::constraints) {
      out = parts_.constraints.sparse().rows(parts_.constraints.unshuffled(items));
      return;
    }
    out.starts = {0, items.size()};
    out.columns = support::ids_of(items);
    out.values = parts_.constraints.dense().entries(segment.row, out.columns);
  }

  support::Numbers x(support::Ids variables) const override { return parts_.x.at(variables); }

  support::Numbers a_transposed_lambda(Range variables) const override {
    return parts_.constraints.transposed_product(
        support::ids_of(variables), [this](support::Ids rows) { return parts_.active_rows.multipliers(rows); });
  }

  void fill_variables(Range variables, RowBatch& batch) override {
    if (parts_.options.stores_eigenvalues) batch.eigenvalues = hessian().eigenvalues(support::ids_of(variables));
    if (parts_.options.stores_bounds) parts_.bounds.fill(variables, batch);
  }

  void fill_sides(Range rows, RowBatch& batch) const override {
    const support::IdList ids = parts_.constraints.unshuffled(rows);
    const RandomOptions& options = parts_.options;
    const bool has_other_kinds = options.stores_lower_sides() || options.free_rows > 0;
    const support::Numbers a_x = has_other_kinds ? batch.b : support::Numbers();
    support::Numbers slacks = parts_.active_rows.slacks(ids);
    const double least = parts_.constraints.dense().rows().contains(rows.begin) ? parts_.least_dense_slack() : 0;
    for (Index k = 0; k < rows.size(); ++k) {
      slacks[k] = slacks[k] > 0 ? std::max(slacks[k], least) : 0.0;
      batch.b[k] += slacks[k];
    }
    batch.lambda = parts_.active_rows.multipliers(ids);
    parts_.certificate.apply_to_rows(ids, batch);
    if (has_other_kinds)
      set_sides(parts_.active_rows.kinds(ids), a_x, slacks, std::max(options.far_slack(), least), batch);
    if (!options.stores_lower_sides()) batch.b_lower.clear();
  }

  void fill_certificate(Range variables, RowBatch& batch) const override {
    parts_.certificate.apply_to_variables(variables, batch);
  }

 private:
  /// Builds Q on first use, since its tables may take all the memory that cost() predicts.
  Hessian& hessian() {
    if (!hessian_.rows) hessian_ = build_hessian(parts_.options, parts_.stationarity());
    return hessian_;
  }

  Construction parts_;
  Hessian hessian_;
};

}  // namespace

FamilyKind random_family() {
  return {.name = "random",
          .summary = "the paper's: a chosen spectrum or bandwidth, a chosen rank, and a random optimum (the default)",
          .resolve = resolve_random,
          .build = [](const ResolvedRecipe& recipe) { return std::make_unique<RandomFamily>(recipe); }};
}

}  // namespace qpforge::detail::families
