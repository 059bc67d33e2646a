#pragma once

#include "families/random/hessian/symmetric_rows.hpp"
#include "families/random/jacobi/growth.hpp"
#include "families/random/jacobi/rotations.hpp"

namespace qpforge::detail::families {

/// Chooses the engine, that is, the algorithm that generates the rows of Q from a plan of rotations, and its batch
/// size.
struct EngineChoice {
  enum class Kind { neighbour_lanes, single_lanes, window, merging, dense };

  EngineChoice(const RotationPlan& plan, Pairing pairing);
  std::unique_ptr<SymmetricRows> build(const std::shared_ptr<const Rotations>& rotations) const;

  Kind kind = Kind::merging;
  Index block = 1;          ///< The number of rows to generate at once.
  double memory_bytes = 0;  ///< The memory for one such block, including the engine's tables.
  double cost_per_row = 1;  ///< The time for a row, in units of the time that an entry of the default Q takes.
};

}  // namespace qpforge::detail::families
