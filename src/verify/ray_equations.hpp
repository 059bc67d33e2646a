#pragma once

#include <memory>
#include <optional>

#include "verify/definite_part.hpp"
#include "verify/ray_support.hpp"

namespace qpforge::detail::verify {

/// Conditions that must be zero, as equations Bs = r for the shares s by which a ray's nonzeros must shrink. The
/// shortest solution is Bᵀ(BBᵀ)⁻¹r, from a sparse factorisation of the independent rows.
class RayEquations {
 public:
  /// `values` holds each condition's sum at the ray. The arguments must outlive this.
  RayEquations(const RaySupport& support, const std::vector<double>& ray, const std::vector<Estimate>& values,
               std::vector<std::size_t> equations, double most_work);

  /// About the multiplications of one factorisation. Nothing else may be called if they exceed `most_work`.
  double work() const { return work_; }
  /// The shares, by unknown. Rows within 1e-13 of dependent ones, or that the precision cannot tell from such, are left
  /// out.
  template <class Real>
  std::vector<double> shortest_shares() const;
  /// Whether the equations have an exact solution in which no share exceeds `most_share`. Empty if too costly to say.
  std::optional<bool> prove_solution_within(double most_share) const;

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
  std::vector<std::vector<Entry>> columns_;  ///< The column of each unknown, empty if that does not move.
  std::optional<EliminationOrder> order_;
  double work_ = 0;
};

}  // namespace qpforge::detail::verify
