#pragma once

#include <memory>
#include <optional>

#include "random/stream.hpp"
#include "support/batch.hpp"

namespace qpforge::detail::families {

/// Which rotations to make in a matrix of `size` rows.
struct RotationPlan {
  Index size = 0;
  Index rotations = 0;
  std::optional<Index> window;
  std::uint64_t seed = 0;
};

/// The rotations' pairs, arranged in sweeps within which no two share an index.
class Pairs {
 public:
  virtual ~Pairs() = default;

  virtual Index sweeps() const = 0;
  /// Writes each index's partner in a sweep to `out`. An index that the sweep does not rotate is its own partner.
  virtual void partners(Index sweep, support::Ids ids, Index* out) const = 0;
  /// A bound on the number of entries in a row of Q.
  virtual double longest_row() const = 0;
};

/// Makes sweeps that each pair all indices at random. The last sweep may be partial.
std::unique_ptr<Pairs> pairs_by_sweeps(const RotationPlan& plan);
/// Whether the last sweep of pairs_by_sweeps() pairs 2t with 2t + 1, which makes Q much cheaper to generate. This only
/// chooses a numbering of the variables: any sweep pairs neighbours under some numbering, and the other sweeps are as
/// random under that numbering as under any.
bool ends_with_neighbours(const RotationPlan& plan);
/// The number of sweeps that the plan's rotations amount to, with a fraction for a partial one.
double sweeps_in(const RotationPlan& plan);

/// Draws each pair independently, as the paper does. A pair goes into the first sweep after those that rotated either
/// of its indices.
std::unique_ptr<Pairs> independent_pairs(const RotationPlan& plan);
std::pair<Index, Index> draw_independent_pair(const RotationPlan& plan, const random::Stream& stream, Index rotation);

}  // namespace qpforge::detail::families
