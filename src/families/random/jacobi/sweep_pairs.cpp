#include <algorithm>
#include <cmath>

#include "families/random/jacobi/pairs.hpp"
#include "random/local_permutation.hpp"

namespace qpforge::detail::families {
namespace {

/// One sweep of disjoint pairs. It puts the indices in a random order, and pairs neighbours in that order.
class Sweep {
 public:
  /// Under a window the tiles of every second sweep are staggered, which links each tile to the next.
  Sweep(const RotationPlan& plan, Index number, Index rotations_left)
      : size_(plan.size),
        order_(plan.size, {0, plan.size}, plan.window, number % 2 == 1,
               random::Stream(plan.seed, random::Purpose::pairs, number)),
        pairs_(std::min(rotations_left, (plan.size - order_.parity()) / 2)),
        candidates_(pairs_) {
    const Index all_pairs = (plan.size - order_.parity()) / 2;
    if (!plan.window || pairs_ == all_pairs) return;
    // Under a window the first pairs all lie at one end of the matrix, so a partial sweep chooses its pairs at random.
    candidates_ = all_pairs;
    choice_.emplace(all_pairs, random::Stream(plan.seed, random::Purpose::part_sweep));
  }

  Index pairs() const { return pairs_; }

  void partners(support::Ids ids, Index* out) const {
    order_.forward(ids, out);
    const Index parity = order_.parity();
    const auto neighbour = [parity](Index place) { return ((place - parity) ^ 1) + parity; };
    const auto is_candidate = [parity, end = parity + 2 * candidates_](Index place) {
      return (place >= parity) & (place < end);
    };
    if (choice_) {
      const support::IdList ranks = choice_->forward(support::map_ids(
          {out, ids.size()}, [=](Index place) { return is_candidate(place) ? (place - parity) >> 1 : 0; }));
      support::for_each_lane(std::ssize(ids), [=, rank = ranks.data(), chosen = pairs_](Index k) {
        out[k] = (is_candidate(out[k]) & (rank[k] < chosen)) ? neighbour(out[k]) : out[k];
      });
    } else if (2 * pairs_ == size_) {
      support::for_each_lane(std::ssize(ids), [out](Index k) { out[k] ^= 1; });
    } else {
      support::for_each_lane(std::ssize(ids),
                             [=](Index k) { out[k] = is_candidate(out[k]) ? neighbour(out[k]) : out[k]; });
    }
    order_.inverse({out, ids.size()}, out);
  }

 private:
  Index size_;
  random::LocalPermutation order_;
  Index pairs_;
  Index candidates_;
  std::optional<random::Permutation> choice_;
};

class SweepPairs : public Pairs {
 public:
  explicit SweepPairs(const RotationPlan& plan) : plan_(plan), neighbours_last_(ends_with_neighbours(plan)) {
    for (Index left = plan.rotations; left > 0; left -= sweeps_.back().pairs()) {
      sweeps_.emplace_back(plan, std::ssize(sweeps_), left);
    }
  }

  Index sweeps() const override { return std::ssize(sweeps_); }
  void partners(Index sweep, support::Ids ids, Index* out) const override {
    if (!neighbours_last_ || sweep + 1 < sweeps()) return sweeps_[sweep].partners(ids, out);
    support::for_each_lane(std::ssize(ids), [in = ids.data(), out, size = plan_.size](Index k) {
      out[k] = (in[k] | 1) < size ? in[k] ^ 1 : in[k];
    });
  }

  double longest_row() const override {
    const auto size = static_cast<double>(plan_.size);
    const auto step = static_cast<double>(random::LocalPermutation::tile_for(plan_.size, plan_.window) - 1);
    const double reach = std::max(0.0, 2 * static_cast<double>(sweeps()) - 1) * step;
    const double unmerged = (std::ldexp(1.0, static_cast<int>(std::min<Index>(2 * sweeps(), 100))) + 2) / 3;
    return std::min({size, 2 * reach + 1, unmerged});
  }

 private:
  RotationPlan plan_;
  bool neighbours_last_;
  std::vector<Sweep> sweeps_;
};

}  // namespace

std::unique_ptr<Pairs> pairs_by_sweeps(const RotationPlan& plan) { return std::make_unique<SweepPairs>(plan); }

bool ends_with_neighbours(const RotationPlan& plan) {
  // A window already fixes the numbering, a single sweep of neighbours would make Q banded, and a small Q is cheap
  // anyway.
  const Index pairs = plan.size / 2;
  return !plan.window && plan.size >= 1 << 16 && plan.rotations > pairs && plan.rotations % pairs == 0;
}

double sweeps_in(const RotationPlan& plan) {
  const Index pairs = plan.size / 2;
  return pairs == 0 ? 0 : static_cast<double>(plan.rotations) / static_cast<double>(pairs);
}

}  // namespace qpforge::detail::families
