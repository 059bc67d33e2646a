// A twin of the user's problem: its Q, A and kinds of constraint, with the p and sides that make a chosen point
// optimal. K copies of it form a block-angular problem:
//
//     minimise Σ ½x_cᵀQx_c + p_cᵀx_c   subject to   lower_c ≤ Ax_c ≤ upper_c,   lb_c ≤ x_c ≤ ub_c,   Σ Ex_c ≤ limits
//
// where E picks a few variables. Every rank holds the original, and nothing that grows with K.
#include <algorithm>

#include "families/family.hpp"
#include "families/twin/precision.hpp"
#include "families/twin/twin_options.hpp"
#include "support/divisor.hpp"

namespace qpforge::detail::families {
namespace {

class TwinFamily final : public Family {
 public:
  explicit TwinFamily(const ResolvedRecipe& resolved)
      : recipe_(resolved),
        instance_(*resolved.problem->contents),
        original_(instance_.problem),
        n_(original_.n),
        m_(original_.m),
        count_(resolved.copies.value_or(1)),
        a_transposed_(instance_.problem.A.transpose()),
        copies_(original_, resolved),
        links_(choose_linking_rows(original_, copies_, resolved)),
        precision_(original_, copies_, links_, resolved),
        link_multipliers_(n_, 0.0) {
    for (const LinkingRow& link : links_) link_multipliers_[link.variable] = link.multiplier;
  }

  Dimensions dimensions() const override {
    const Problem& problem = instance_.problem;
    const bool has_bounds = problem.lb.size() > 0 || problem.ub.size() > 0;
    const bool all_are_equalities = problem.equalities == m_;
    // Each copy's rows stay together, so only the first copy's equalities come before all inequalities.
    return {.n = count_ * n_,
            .m = count_ * m_ + std::ssize(links_),
            .equalities = all_are_equalities ? count_ * m_ : problem.equalities,
            .has_bounds = has_bounds,
            .has_z = has_bounds,
            .has_b_lower = problem.b_lower.size() > 0 || (count_ > 1 && problem.equalities > 0 && !all_are_equalities)};
  }

  Cost cost() const override {
    const auto count = static_cast<double>(count_);
    const auto q = static_cast<double>(instance_.problem.Q.nonZeros());
    const auto a = static_cast<double>(instance_.problem.A.nonZeros());
    const auto constraints = static_cast<double>(original_.constraints());
    return {count * q, count * (a + static_cast<double>(links_.size())), 64e6 + 48 * (q + a) + 250 * constraints,
            count * plain_work(constraints, q + a), 16 * a + 64 * constraints};
  }

  double largest_x() const override { return no_limit; }

  Guarantees guarantees() override {
    Guarantees known{.blocks = blocks(), .warnings = instance_.warnings, .moved = movement()};
    if (count_ == 1) known.names = instance_.names;
    Claims& claims = known.claims;
    claims.exact = precision_.is_exact();
    claims.objective_error_bound = precision_.objective_error_bound();
    if (const auto zeros = instance_.solution->claims.zero_eigenvalues) claims.zero_eigenvalues = count_ * *zeros;
    claims.primal_unique = claims.zero_eigenvalues == 0;
    if (!claims.exact) {
      known.warnings.push_back(
          std::string("exact residuals would need more digits than a double has, so the point is feasible and optimal "
                      "only up to rounding (exact = 0)") +
          (recipe_.round ? "" : "; --round shortens the entries of Q and A to make it exact"));
    }
    if (recipe_.near && !recipe_.step && std::max(known.moved->p_relative, known.moved->sides_relative) > 0.01)
      known.warnings.emplace_back(
          "the data moved by over 1%, so the twin may be easier: is the answer nearly optimal?");
    return known;
  }

  std::vector<Segment> segments() override {
    const auto segment_of = [&](Segment::Kind kind, const SparseMatrix& matrix) {
      const double length = static_cast<double>(matrix.nonZeros()) / static_cast<double>(matrix.rows()) + 1;
      return Segment{kind,
                     {0, count_ * matrix.rows()},
                     static_cast<Index>(std::clamp(5e4 / length, 1.0, 4096.0)),
                     plain_work(1, length)};
    };
    std::vector<Segment> all{segment_of(Segment::Kind::variables, instance_.problem.Q)};
    if (m_ > 0) all.push_back(segment_of(Segment::Kind::constraints, instance_.problem.A));
    for (Index link = 0; link < std::ssize(links_); ++link)
      all.push_back({Segment::Kind::dense_row, {0, count_ * n_}, 1 << 18, 0, count_ * m_ + link});
    return all;
  }

  Index count_entries(const Segment& segment, Range items) override {
    if (segment.kind == Segment::Kind::dense_row) return linked_copies(segment, items).size();
    const SparseMatrix& matrix = matrix_of(segment);
    const auto before = [&](Index row) {
      return row / matrix.rows() * matrix.nonZeros() + matrix.outerIndexPtr()[row % matrix.rows()];
    };
    return before(items.end) - before(items.begin);
  }

  void fill_matrix(const Segment& segment, Range items, SparseRows& out) override {
    if (segment.kind == Segment::Kind::dense_row) {
      out.clear();
      const Range linked = linked_copies(segment, items);
      for (Index copy = linked.begin; copy < linked.end; ++copy) out.add(copy * n_ + link_of(segment.row).variable, 1);
      return out.end_row();
    }
    const SparseMatrix& matrix = matrix_of(segment);
    out.starts.resize(items.size() + 1);
    out.resize_entries(count_entries(segment, items));
    for_each_copy(items, matrix.rows(), [&](Index copy, Range rows, Index place) {
      const Index* starts = matrix.outerIndexPtr();
      const Range entries{starts[rows.begin], starts[rows.end]};
      const Index first = out.starts[place];
      const auto copy_shifted = [](const Index* from, Index count, Index shift, Index* to) {
        for (Index k = 0; k < count; ++k) to[k] = from[k] + shift;
      };
      copy_shifted(starts + rows.begin + 1, rows.size(), first - entries.begin, out.starts.data() + place + 1);
      copy_shifted(matrix.innerIndexPtr() + entries.begin, entries.size(), copy * n_, out.columns.data() + first);
      std::copy_n(matrix.valuePtr() + entries.begin, entries.size(), out.values.data() + first);
    });
  }

  support::Numbers x(support::Ids variables) const override {
    return evaluate_by_runs(variables, [this, n = support::Divisor(n_)](Index id, Index count, double* x) {
      const Range own{id % n, std::min(n_, id % n + count)};
      copies_.fill_x(id / n, own, x);
#pragma omp simd
      for (Index k = 0; k < own.size(); ++k) x[k] = precision_.x(own.begin + k, x[k]);
      return own.size();
    });
  }

  support::Numbers a_transposed_lambda(Range variables) const override {
    support::Numbers sums(variables.size());
    support::Numbers multipliers;
    for_each_copy(variables, n_, [&](Index copy, Range own, Index place) {
      // If the batch covers a whole copy, each of its multipliers is computed only once.
      const bool is_whole = own.size() == n_;
      if (is_whole) multipliers.resize(m_);
      for (Index i = 0; is_whole && i < m_; ++i) multipliers[i] = multiplier_of(copy, n_ + i);
      for (Index j = own.begin; j < own.end; ++j)
        sums[place++] =
            (is_whole ? row_times(a_transposed_, j, multipliers.data()) : column_sum(copy, j)) + link_multipliers_[j];
    });
    return sums;
  }

  void fill_variables(Range variables, RowBatch& batch) override {
    for_each_copy(variables, n_, [&](Index, Range own, Index) {
      if (own.begin == 0) batch.objective_constant.add(instance_.problem.objective_constant);
    });
    if (dimensions().has_bounds) fill_constraints(variables, {0, n_}, batch.x, batch.lb, batch.ub, batch.z);
  }

  void fill_sides(Range rows, RowBatch& batch) const override {
    if (rows.begin < count_ * m_) {
      fill_constraints(rows, {n_, n_ + m_}, batch.b, batch.b_lower, batch.b, batch.lambda);
    } else {
      batch.b_lower = {-no_limit};
      batch.b[0] += 0.0;
      batch.lambda = {link_of(rows.begin).multiplier};
    }
    if (!dimensions().has_b_lower) batch.b_lower.clear();
  }

  void fill_certificate(Range, RowBatch&) const override {}

 private:
  /// Splits a range of the variables or rows of all copies by copy. Calls visit(copy, the range within that copy, the
  /// place in `items` at which it starts) for each part.
  template <class Visit>
  static void for_each_copy(Range items, Index per_copy, Visit visit) {
    support::run_vectorised([=] {
      for (Index start = items.begin / per_copy * per_copy, copy = start / per_copy; start < items.end;
           start += per_copy) {
        const Index first = std::max(start, items.begin);
        visit(copy++, Range{first - start, std::min(per_copy, items.end - start)}, first - items.begin);
      }
    });
  }

  /// Sets the sides and multipliers of a range of the bounds, or of the rows, of all copies. `constraints` is the range
  /// that the bounds or the rows have in Original. `values` holds x or Ax, and may be the same vector as `upper`.
  void fill_constraints(Range items, Range constraints, const support::Numbers& values, support::Numbers& lower,
                        support::Numbers& upper, support::Numbers& multipliers) const {
    for (support::Numbers* vector : {&lower, &upper, &multipliers}) vector->resize(items.size());
    for_each_copy(items, constraints.size(), [&](Index copy, Range own, Index place) {
      for (Index k = constraints.begin + own.begin; k < constraints.begin + own.end; ++k, ++place) {
        const Sides sides = sides_of(copy, k, values[place]);
        lower[place] = sides.lower + 0.0;
        upper[place] = sides.upper + 0.0;
        multipliers[place] = multiplier_of(copy, k);
      }
    });
  }

  const SparseMatrix& matrix_of(const Segment& segment) const {
    return segment.kind == Segment::Kind::variables ? instance_.problem.Q : instance_.problem.A;
  }
  const LinkingRow& link_of(Index row) const { return links_[row - count_ * m_]; }
  Range linked_copies(const Segment& segment, Range columns) const {
    const Index variable = link_of(segment.row).variable;
    return {support::quotient_up(columns.begin - variable, n_), support::quotient_up(columns.end - variable, n_)};
  }

  double x_of(Index copy, Index j) const { return precision_.x(j, copies_.x(copy, j)); }
  double multiplier_of(Index copy, Index k) const { return precision_.multiplier(k, copies_.multiplier(copy, k)); }
  Sides sides_of(Index copy, Index k, double value) const {
    return copies_.constraint(k).sides_for(value, copies_.state(copy, k));
  }
  double column_sum(Index copy, Index j) const {
    double sum = 0;
    for_each_entry(a_transposed_, j, [&](Index i, double value) { sum += value * multiplier_of(copy, n_ + i); });
    return sum;
  }

  Blocks blocks() const {
    if (count_ == 1) return instance_.blocks;
    Blocks all{.variables = {{"copies", 0, {{"copy", count_}, {"variable", n_}}}}};
    if (m_ > 0) all.rows.push_back({"copies", 0, {{"copy", count_}, {"row", m_}}});
    if (!links_.empty()) all.rows.push_back({"linking", count_ * m_, {{"row", std::ssize(links_)}}});
    return all;
  }

  /// How far the first copy's p and sides lie from the original's.
  Movement movement() const {
    Doubles point(n_);
    for (Index j = 0; j < n_; ++j) point[j] = x_of(0, j);
    Movement moved;
    double largest_cost = 0;
    double largest_value = 0;
    for (Index j = 0; j < n_; ++j) {
      const double curvature = row_times(instance_.problem.Q, j, point.data());
      const double p = -(curvature + (column_sum(0, j) + multiplier_of(0, j)));
      moved.p = std::max(moved.p, std::abs(p - instance_.problem.p[j]));
      largest_cost = std::max({largest_cost, std::abs(p), std::abs(instance_.problem.p[j]), std::abs(curvature)});
      // If p is 0 and Qx cancels, those three numbers are only noise, so the terms of Qx set a floor.
      for_each_entry(instance_.problem.Q, j,
                     [&](Index k, double q) { largest_cost = std::max(largest_cost, 1e-3 * std::abs(q * point[k])); });
    }
    for (Index k = 0; k < original_.constraints(); ++k) {
      const double value = original_.value(k, point);
      const Sides before = original_.sides(k);
      const Sides after = sides_of(0, k, value);
      if (after.lower != before.lower) moved.sides = std::max(moved.sides, std::abs(after.lower - before.lower));
      if (after.upper != before.upper) moved.sides = std::max(moved.sides, std::abs(after.upper - before.upper));
      largest_value = std::max(largest_value, std::abs(value));
    }
    moved.p_relative = moved.p == 0 ? 0 : moved.p / largest_cost;
    moved.sides_relative = moved.sides / std::max(largest_value, copies_.units().typical_x);
    return moved;
  }

  const ResolvedRecipe& recipe_;
  const Instance& instance_;
  Original original_;
  Index n_;      ///< The number of variables in one copy.
  Index m_;      ///< The number of rows in one copy.
  Index count_;  ///< The number of copies.
  SparseMatrix a_transposed_;
  Copies copies_;
  std::vector<LinkingRow> links_;
  Precision precision_;
  Doubles link_multipliers_;  ///< The multiplier of each variable's linking row, or 0 if it has none.
};

}  // namespace

FamilyKind twin_family() {
  return {.name = "plant", .resolve = resolve_twin, .build = [](const ResolvedRecipe& resolved) {
            return std::make_unique<TwinFamily>(resolved);
          }};
}

}  // namespace qpforge::detail::families
