#include <algorithm>
#include <numeric>

#include "families/random/jacobi/pairs.hpp"

namespace qpforge::detail::families {
namespace {

/// The pairs of the paper's literal method, as a table that every rank holds whole. It takes 8 bytes for each index and
/// 32 for each rotation, and 16 more for each index while it is built.
class IndependentPairs : public Pairs {
 public:
  explicit IndependentPairs(const RotationPlan& plan) : starts_(plan.size + 1, 0), rotations_(2 * plan.rotations) {
    const random::Stream stream(plan.seed, random::Purpose::pairs);
    const auto draw = [&](Index rotation) { return draw_independent_pair(plan, stream, rotation); };

    // The number of paths that lead to a row of V D Vᵀ bounds its length. They are counted backwards through the
    // rotations, and then forwards.
    std::vector<double> paths(plan.size, 1);
    const auto join = [&](Index i, Index j) {
      paths[i] = paths[j] = std::min(paths[i] + paths[j], static_cast<double>(plan.size));
    };
    for (Index rotation = plan.rotations - 1; rotation >= 0; --rotation) {
      const auto [i, j] = draw(rotation);
      join(i, j);
      ++starts_[i + 1];
      ++starts_[j + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());

    std::vector<Index> ends(starts_.begin(), starts_.end() - 1);
    const auto first_free_sweep = [&](Index i) {
      return ends[i] == starts_[i] ? 0 : rotations_[ends[i] - 1].sweep + 1;
    };
    for (Index rotation = 0; rotation < plan.rotations; ++rotation) {
      const auto [i, j] = draw(rotation);
      join(i, j);
      const Index sweep = std::max(first_free_sweep(i), first_free_sweep(j));
      rotations_[ends[i]++] = {sweep, j};
      rotations_[ends[j]++] = {sweep, i};
      sweeps_ = std::max(sweeps_, sweep + 1);
    }
    for (const double count : paths) longest_row_ = std::max(longest_row_, count);
  }

  Index sweeps() const override { return sweeps_; }
  double longest_row() const override { return longest_row_; }

  void partners(Index sweep, support::Ids ids, Index* out) const override {
    for (std::size_t k = 0; k < ids.size(); ++k) {
      const std::span<const Rotation> own(rotations_.data() + starts_[ids[k]], rotations_.data() + starts_[ids[k] + 1]);
      const auto found = std::ranges::lower_bound(own, sweep, {}, &Rotation::sweep);
      out[k] = found != own.end() && found->sweep == sweep ? found->partner : ids[k];
    }
  }

 private:
  struct Rotation {
    Index sweep;
    Index partner;
  };

  std::vector<Index> starts_;
  /// The rotations of each index in the order of their sweeps, from starts_[index] on.
  std::vector<Rotation> rotations_;
  Index sweeps_ = 0;
  double longest_row_ = 1;
};

}  // namespace

std::pair<Index, Index> draw_independent_pair(const RotationPlan& plan, const random::Stream& stream, Index rotation) {
  const Index i = stream.below(2 * rotation, plan.size);
  const Index window = plan.window.value_or(plan.size);
  const Index lowest = std::max<Index>(0, i - window);
  const Index j = lowest + stream.below(2 * rotation + 1, std::min(plan.size - 1, i + window) - lowest);
  return {i, j < i ? j : j + 1};
}

std::unique_ptr<Pairs> independent_pairs(const RotationPlan& plan) { return std::make_unique<IndependentPairs>(plan); }

}  // namespace qpforge::detail::families
