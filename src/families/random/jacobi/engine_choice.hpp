#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/growth.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Which engine suits some rotations, and how to use it.
struct EngineChoice {
  enum class Kind { neighbour_lanes, single_lanes, window, merging, dense };

  EngineChoice(const RotationPlan& plan, Pairing pairing);
  std::unique_ptr<SymmetricRows> build(const std::shared_ptr<const Rotations>& rotations) const;

  Kind kind = Kind::merging;
  Index block = 1;          ///< Rows to ask for at once.
  double memory_bytes = 0;  ///< For that many, with the tables.
  double cost_per_row = 1;  ///< In units of the time that an entry of the default Q takes.
};

}  // namespace qpforge::detail::families
