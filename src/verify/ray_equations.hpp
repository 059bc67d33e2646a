#pragma once

#include <memory>
#include <optional>

#include "verify/definite_part.hpp"
#include "verify/ray_support.hpp"

namespace qpforge::detail::verify {

/// The conditions of a ray that must be zero, as equations Bs = r. Here r holds their present values, and s the
/// relative changes: entry i of the ray becomes ray_i · (1 - s_i). The least-norm solution is Bᵀ(BBᵀ)⁻¹r, from a sparse
/// factorisation of the independent rows.
class RayEquations {
 public:
  /// `values` holds each condition's sum at the ray, and `equations` lists the conditions that must be zero. The
  /// arguments that are references must outlive this object.
  RayEquations(const RaySupport& support, const std::vector<double>& ray, const std::vector<Estimate>& values,
               std::vector<std::size_t> equations, double most_work);

  /// The approximate number of multiplications in one factorisation. Nothing else may be called if it exceeds
  /// `most_work`.
  double work() const { return work_; }
  /// Returns the least-norm s. Equations within 1e-13 of being dependent, or that the precision cannot tell from such,
  /// are left out.
  template <class Real>
  std::vector<double> least_norm_changes() const;
  /// Tries to prove that the equations have an exact solution with every |s_i| ≤ `most_change`, and returns whether it
  /// did. Returns nothing if the attempt is too costly.
  std::optional<bool> prove_solution_within(double most_change) const;

 private:
  struct Entry {
    Index row;
    double value;
  };

  double list_columns(std::size_t longest);
  template <class Real>
  Real entry_of(Index row, Index unknown, double value) const;
  template <class Real>
  DefinitePart<Real> factorise(double margin) const;

  const RaySupport& support_;
  const std::vector<double>& ray_;
  const std::vector<Estimate>& values_;
  std::vector<std::size_t> equations_;
  /// B's column for each unknown. It is empty for an unknown that stays as it is.
  std::vector<std::vector<Entry>> columns_;
  std::optional<EliminationOrder> order_;
  double work_ = 0;
};

}  // namespace qpforge::detail::verify
