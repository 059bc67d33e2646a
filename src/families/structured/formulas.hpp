#pragma once

#include <type_traits>

#include "families/structured/weak_activity.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::families {

/// Takes the entries of rows. One with no room only counts them, and the compiler then leaves out their values.
class Entries {
 public:
  Entries() = default;
  explicit Entries(SparseRows& room)
      : columns_(room.columns.data()), values_(room.values.data()), room_(room.columns.size()) {}

  void add(Index column, double value) { add_if(true, column, value); }
  /// Faster than a branch where the condition comes at random.
  void add_if(bool is_stored, Index column, double value) {
    if (count_ < room_) {
      columns_[count_] = column;
      values_[count_] = value;
    }
    count_ += is_stored ? 1 : 0;
  }
  Index count() const { return static_cast<Index>(count_); }

 private:
  Index* columns_ = nullptr;
  double* values_ = nullptr;
  std::size_t room_ = 0;
  std::size_t count_ = 0;
};

/// The Structure of a class `Own` that derives from this one and hides the formulas below with its own, each for one
/// variable j or row i. They are not virtual, so that they are compiled into the loops over a batch. Each takes a time
/// that does not grow with n. Equalities get b = Ax, and p makes the point stationary; the sides must make it feasible,
/// and tight where a multiplier is not 0. Where a batch shares work or vectorises, override its function instead.
/// A family that wants a default says so in its public part, as in `using Formulas::bounds, Formulas::z;`.
template <class Own>
class Formulas : public Structure {
 public:
  Index q_rows(support::Ids variables, SparseRows* out) const override {
    return list(variables, traits_.longest_row_of_q(), out,
                [this](Index j, Entries& entries) { own().q_row(j, entries); });
  }
  Index a_rows(support::Ids rows, SparseRows* out) const override {
    return list(rows, traits_.longest_row, out, [this](Index i, Entries& entries) { own().a_row(i, entries); });
  }

  support::Numbers x_at(support::Ids variables) const override {
    return each_of(variables, [this](Index j) { return own().x(j); });
  }
  support::Numbers lambda_at(support::Ids rows) const override {
    return each_of(rows, [this](Index i) { return own().lambda(i); });
  }
  support::Numbers a_transposed_lambda_at(support::Ids variables) const override {
    return each_of(variables, [this](Index j) { return own().a_transposed_lambda(j); });
  }
  support::Numbers z_at(support::Ids variables, const support::Numbers& x) const override {
    return each_of(variables, [this, next = x.data()](Index j) mutable { return own().z(j, *next++); });
  }

  void fill_bounds(support::Ids variables, const WeakActivity& weak, RowBatch& batch) const final {
    for (support::Numbers* vector : {&batch.lb, &batch.ub}) vector->resize(variables.size());
    support::vectorised([=, this, x = batch.x.data(), z = batch.z.data(), lb = batch.lb.data(), ub = batch.ub.data()] {
      for (std::size_t k = 0; k < variables.size(); ++k) {
        const Sides bounds = weak.bounds(variables[k], own().bounds(variables[k], x[k]), x[k], z[k]);
        lb[k] = bounds.lower + 0.0;
        ub[k] = bounds.upper + 0.0;
      }
    });
  }
  void fill_sides(support::Ids rows, const WeakActivity& weak, RowBatch& batch) const final {
    batch.b_lower.resize(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double ax = batch.b[k];
      const Sides sides = rows[k] < traits_.equalities
                              ? Sides{ax, ax}
                              : weak.sides(rows[k], own().sides(rows[k], ax), ax, batch.lambda[k]);
      batch.b_lower[k] = sides.lower + 0.0;
      batch.b[k] = sides.upper + 0.0;
    }
  }

 protected:
  // The defaults are protected, so that DefinesEveryFormula does not see one unless the family asks for it.
  static double x(Index /*j*/) { return 0; }
  static Sides bounds(Index /*j*/, double /*x*/) { return {}; }
  static double z(Index /*j*/, double /*x*/) { return 0; }
  /// Adds the row's entries by ascending column. So does a_row().
  static void q_row(Index /*j*/, Entries& /*out*/) {}

  static void a_row(Index /*i*/, Entries& /*out*/) {}
  /// Of an inequality whose value at x is `ax`. One of them is finite.
  static Sides sides(Index /*i*/, double /*ax*/) { return {}; }
  static double lambda(Index /*i*/) { return 0; }
  static double a_transposed_lambda(Index /*j*/) { return 0; }

  /// As q_rows(), from add_row(id, entries) for each id in turn.
  template <class AddRow>
  static Index list(support::Ids rows, double longest, SparseRows* out, AddRow add_row) {
    if (out == nullptr) return count(rows, add_row);
    const Index room = std::ssize(rows) * static_cast<Index>(longest);
    out->starts.resize(rows.size() + 1);
    out->resize_entries(room);
    support::vectorised([rows, add_row, out, ends = out->starts.data() + 1]() mutable {
      Entries entries(*out);
      for (std::size_t k = 0; k < rows.size(); ++k) {
        add_row(rows[k], entries);
        ends[k] = entries.count();
      }
    });
    if (out->entries() > room) throw Error("internal error: a row is longer than the longest");
    out->resize_entries(out->entries());
    return out->entries();
  }

 private:
  const Own& own() const { return static_cast<const Own&>(*this); }

  template <class AddRow>
  [[gnu::flatten]] static Index count(support::Ids rows, AddRow add_row) {
    Entries entries;
    for (const Index row : rows) add_row(row, entries);
    return entries.count();
  }
};

/// Whether a member belongs to `Own` itself, and not to a base.
template <class Own, class Member, class Class>
constexpr bool is_declared_in(Member Class::* /*member*/) {
  return std::is_same_v<Class, Own>;
}

/// A family has each formula as its own, in its form for a batch, or as a default that it has asked for. So a misspelt
/// formula is a compile error, and the compiler points at the line of the missing one.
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
