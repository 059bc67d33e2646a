#pragma once

#include "model/jacobi/growth.hpp"
#include "model/jacobi/rotations.hpp"
#include "model/objective/symmetric_rows.hpp"

namespace qpforge::detail::model {

/// Which engine suits some rotations, and how to use it.
struct EngineChoice {
  enum class Kind { neighbour_lanes, single_lanes, merging, dense };

  EngineChoice(const RotationPlan& plan, Pairing pairing);
  std::unique_ptr<SymmetricRows> build(const std::shared_ptr<const Rotations>& rotations) const;

  Kind kind = Kind::merging;
  Index block = 1;          ///< Rows to ask for at once.
  double memory_bytes = 0;  ///< For that many, with the tables.
  double work_a_row = 1;    ///< In units of the time that an entry of the default Q takes.
};

}  // namespace qpforge::detail::model
