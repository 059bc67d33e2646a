#pragma once

#include <type_traits>

#include "families/structured/weak_activity.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::families {

/// Says that `rows` consecutive rows, from a given one on, all have the same values, and that each row's columns lie
/// `stride` further right than those of the row before.
struct Repeats {
  Index rows = 1;
  Index stride = 1;
};

/// Collects the entries of rows. A default-constructed one has no storage and only counts them, so the compiler can
/// skip the computation of their values.
class Entries {
 public:
  Entries() = default;
  explicit Entries(SparseRows& room)
      : columns_(room.columns.data()), values_(room.values.data()), room_(room.columns.size()) {}

  void add(Index column, double value) { add_if(true, column, value); }
  /// Adds the entry if `is_stored`. This is faster than a branch where the condition is random.
  void add_if(bool is_stored, Index column, double value) {
    if (count_ < room_) {
      columns_[count_] = column;
      values_[count_] = value;
    }
    count_ += is_stored ? 1 : 0;
  }
  /// Takes the last `length` entries as the first row of `repeats`, and appends the other rows.
  void repeat(Index length, Repeats repeats) {
    const std::size_t first = count_ - length;
    const Index total = length * repeats.rows;
    count_ = first + total;
    if (count_ > room_) return;
    // Each pass doubles the rows, so that the loop is long enough for SIMD lanes.
    for (Index done = length, shift = repeats.stride; done < total; done *= 2, shift *= 2) {
      Index* column = columns_ + first;
      double* value = values_ + first;
      const Index copied = std::min(done, total - done);
#pragma omp simd
      for (Index e = 0; e < copied; ++e) {
        column[done + e] = column[e] + shift;
        value[done + e] = value[e];
      }
    }
  }
  Index count() const { return static_cast<Index>(count_); }

 private:
  Index* columns_ = nullptr;
  double* values_ = nullptr;
  std::size_t room_ = 0;
  std::size_t count_ = 0;
};

/// Turns formulas for a single variable j or row i into a Structure. A family `Own` derives from Formulas<Own>, and
/// hides the eight protected formulas below with public ones of its own. They are not virtual, so they are inlined into
/// the loops over a batch. Each must take a time that does not grow with n.
///
/// The family need not give p or the equalities' b: they become p = -(Qx + Aᵀλ + z) and b = Ax. Its bounds and sides
/// must make x feasible, and be tight wherever a multiplier is not 0.
///
/// To take a default, name it in the public part, as in `using Formulas::bounds, Formulas::z;`. Where a batch shares
/// work or vectorises, override the batch's function, such as x_at(), instead. Where rows repeat, define `Repeats
/// q_repeats(Index j)` or `a_repeats(Index i)` for speed.
template <class Own>
class Formulas : public Structure {
 public:
  Index q_rows(support::Ids variables, SparseRows* out) const override {
    const auto add_row = [this](Index j, Entries& entries) { own().q_row(j, entries); };
    if constexpr (requires { &Own::q_repeats; }) {
      return build_rows(variables, traits_.longest_row_of_q(), out, add_row,
                        [this](Index j) { return own().q_repeats(j); });
    } else {
      return build_rows(variables, traits_.longest_row_of_q(), out, add_row);
    }
  }
  Index a_rows(support::Ids rows, SparseRows* out) const override {
    const auto add_row = [this](Index i, Entries& entries) { own().a_row(i, entries); };
    if constexpr (requires { &Own::a_repeats; }) {
      return build_rows(rows, traits_.longest_row, out, add_row, [this](Index i) { return own().a_repeats(i); });
    } else {
      return build_rows(rows, traits_.longest_row, out, add_row);
    }
  }

  support::Numbers x_at(support::Ids variables) const override {
    return evaluate_each(variables, [this](Index j) { return own().x(j); });
  }
  support::Numbers lambda_at(support::Ids rows) const override {
    return evaluate_each(rows, [this](Index i) { return own().lambda(i); });
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return evaluate_each(variables, [this](Index j) { return own().a_transposed_lambda(j); });
  }
  support::Numbers z_at(support::Ids variables, const support::Numbers& x) const override {
    return evaluate_each(variables, [this, next = x.data()](Index j) mutable { return own().z(j, *next++); });
  }

  void fill_bounds(support::Ids variables, const WeakActivity& weak, RowBatch& batch) const final {
    for (support::Numbers* vector : {&batch.lb, &batch.ub}) vector->resize(variables.size());
    support::run_vectorised([=, this, x = batch.x.data(), lb = batch.lb.data(), ub = batch.ub.data()] {
      for (std::size_t k = 0; k < variables.size(); ++k) store(own().bounds(variables[k], x[k]), lb[k], ub[k]);
    });
    for (std::size_t k = 0; weak.is_on() && k < variables.size(); ++k)
      store(weak.bounds(variables[k], {batch.lb[k], batch.ub[k]}, batch.x[k], batch.z[k]), batch.lb[k], batch.ub[k]);
  }
  void fill_sides(support::Ids rows, const WeakActivity& weak, RowBatch& batch) const final {
    batch.b_lower.resize(rows.size());
    support::run_vectorised(
        [=, this, lambda = batch.lambda.data(), lower = batch.b_lower.data(), upper = batch.b.data()] {
          const Index equalities = traits_.equalities;
          if (support::all_within(rows, {0, equalities})) {
            for (std::size_t k = 0; k < rows.size(); ++k) store({upper[k], upper[k]}, lower[k], upper[k]);
            return;
          }
          for (std::size_t k = 0; k < rows.size(); ++k) {
            const double ax = upper[k];
            store(rows[k] < equalities ? Sides{ax, ax} : weak.sides(rows[k], own().sides(rows[k], ax), ax, lambda[k]),
                  lower[k], upper[k]);
          }
        });
  }

 protected:
  // The defaults are protected, so that DefinesEveryFormula does not see one unless the family asks for it.

  /// Entry j of the optimum.
  static double x(Index /*j*/) { return 0; }
  /// The bounds of variable j, whose optimal value is `x`.
  static Sides bounds(Index /*j*/, double /*x*/) { return {}; }
  /// The multiplier of those bounds: ≤ 0 at the lower one, and ≥ 0 at the upper one.
  static double z(Index /*j*/, double /*x*/) { return 0; }
  /// Adds the entries of row j of Q, by ascending column.
  static void q_row(Index /*j*/, Entries& /*out*/) {}

  /// Adds the entries of row i of A, by ascending column.
  static void a_row(Index /*i*/, Entries& /*out*/) {}
  /// The sides of inequality i, whose value at the optimum is `ax`. At least one must be finite.
  static Sides sides(Index /*i*/, double /*ax*/) { return {}; }
  /// The multiplier of row i: ≤ 0 at a lower side, and ≥ 0 at an upper one.
  static double lambda(Index /*i*/) { return 0; }
  /// Entry j of Aᵀλ. It has a formula of its own, since no rank holds the columns of A.
  static double a_transposed_lambda(Index /*j*/) { return 0; }

  /// Builds rows of at most `longest` entries by calling add_row(id, entries) for each id in turn, except for the rows
  /// that repeats_of(id) covers. Returns the number of entries. If `out` is null, it only counts them.
  template <class AddRow, class RepeatsOf = std::nullptr_t>
  static Index build_rows(support::Ids rows, double longest, SparseRows* out, AddRow add_row,
                          RepeatsOf repeats_of = nullptr) {
    if (out == nullptr) return count_entries(rows, add_row, repeats_of);
    const Index room = std::ssize(rows) * static_cast<Index>(longest);
    out->starts.resize(rows.size() + 1);
    out->resize_entries(room);
    support::run_vectorised([rows, add_row, repeats_of, out, ends = out->starts.data() + 1]() mutable {
      Entries entries(*out);
      add_rows(rows, add_row, repeats_of, entries, [ends](Index place, Index end) { ends[place] = end; });
    });
    if (out->entries() > room) throw Error("internal error: a row is longer than the longest");
    out->resize_entries(out->entries());
    return out->entries();
  }

 private:
  const Own& own() const { return static_cast<const Own&>(*this); }

  /// Stores both sides, with -0 replaced by 0.
  static void store(Sides sides, double& lower, double& upper) {
    lower = sides.lower + 0.0;
    upper = sides.upper + 0.0;
  }

  /// Adds the rows to `entries`. After each, calls note_end(the row's place in `rows`, the number of entries so far).
  template <class AddRow, class RepeatsOf, class NoteEnd>
  static void add_rows(support::Ids rows, AddRow& add_row, RepeatsOf repeats_of, Entries& entries, NoteEnd note_end) {
    if constexpr (std::is_null_pointer_v<RepeatsOf>) {
      for (Index k = 0; k < std::ssize(rows); ++k) {
        add_row(rows[k], entries);
        note_end(k, entries.count());
      }
    } else {
      for_each_run(rows, [&](Index row, Index count, Index place) {
        const Index before = entries.count();
        add_row(row, entries);
        const Index length = entries.count() - before;
        Repeats repeats = count > 1 ? repeats_of(row) : Repeats{};
        repeats.rows = std::clamp<Index>(repeats.rows, 1, count);
        entries.repeat(length, repeats);
        for (Index k = 0; k < repeats.rows; ++k) note_end(place + k, before + (k + 1) * length);
        return repeats.rows;
      });
    }
  }

  template <class AddRow, class RepeatsOf>
  [[gnu::flatten]] static Index count_entries(support::Ids rows, AddRow add_row, RepeatsOf repeats_of) {
    Entries entries;
    add_rows(rows, add_row, repeats_of, entries, [](Index, Index) {});
    return entries.count();
  }
};

/// Whether a member belongs to `Own` itself, and not to a base.
template <class Own, class Member, class Class>
constexpr bool is_declared_in(Member Class::* /*member*/) {
  return std::is_same_v<Class, Own>;
}

/// Requires that a family has each of the eight formulas: as its own, in its form for a batch, or as a default that it
/// named with `using`. A misspelt formula is thus a compile error, and the compiler points at the line of the missing
/// one.
// clang-format off
template <class Own>
concept DefinesEveryFormula =
    (requires { &Own::x; } || is_declared_in<Own>(&Own::x_at)) &&
    requires { &Own::bounds; } &&
    (requires { &Own::z; } || is_declared_in<Own>(&Own::z_at)) &&
    (requires { &Own::q_row; } || is_declared_in<Own>(&Own::q_rows)) &&
    (requires { &Own::a_row; } || is_declared_in<Own>(&Own::a_rows)) &&
    requires { &Own::sides; } &&
    (requires { &Own::lambda; } || is_declared_in<Own>(&Own::lambda_at)) &&
    (requires { &Own::a_transposed_lambda; } || is_declared_in<Own>(&Own::a_transposed_lambda_at));
// clang-format on

}  // namespace qpforge::detail::families
