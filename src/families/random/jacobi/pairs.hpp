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
  /// An index that rests in this sweep is its own partner.
  virtual void partners(Index sweep, support::Ids ids, Index* out) const = 0;
  /// No row of Q has more entries.
  virtual double longest_row() const = 0;
};

/// Each sweep pairs all indices at random; the last may be partial.
std::unique_ptr<Pairs> pairs_by_sweeps(const RotationPlan& plan);
/// Whether the last of them pairs 2t with 2t + 1. Any sweep does so under some numbering of the variables, and the
/// other sweeps are as random under that one as under any, so this only chooses the numbering. It makes Q much cheaper.
bool ends_with_neighbours(const RotationPlan& plan);
/// How many such sweeps the rotations make, with a fraction for the last.
double sweeps_in(const RotationPlan& plan);

/// Each pair is drawn on its own, and goes into the first sweep after those that touched its indices.
std::unique_ptr<Pairs> independent_pairs(const RotationPlan& plan);
std::pair<Index, Index> draw_independent_pair(const RotationPlan& plan, const random::Stream& stream, Index rotation);

}  // namespace qpforge::detail::families
