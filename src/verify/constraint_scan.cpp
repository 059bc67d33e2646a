#include "verify/constraint_scan.hpp"

#include <numeric>

#include "support/simd.hpp"
#include "verify/excess.hpp"

namespace qpforge::detail::verify {
namespace {

// What consecutive constraints add to the measures. All are doubles, or GCC would not vectorise the loops that set
// them.
struct ConstraintTerms {
  static constexpr Index capacity = 256;
  static constexpr double uncounted = 0;
  static constexpr double active = 1;
  static constexpr double weakly_active = 2;
  static constexpr double inactive = 3;
  using Column = std::array<double, capacity>;

  void set_row(Index k, Sum row, Sides sides, double lambda, double tightness) {
    const Excess excess = Excess::of_row(row, sides);
    const double side = sides.paired_with(lambda);
    set(k, row.value, excess, sides, lambda, side);
    complementarity[k] = sides.is_equality() ? 0 : complementarity[k];
    complementarity_sizes[k] = std::abs(lambda) * excess.size;
    states[k] = lambda != 0 ? active : excess.is_tight(tightness) ? weakly_active : inactive;
  }

  void set_variable(Index k, double x, Sides bounds, double z) {
    const double bound = bounds.pressed_by(z);
    set(k, x, Excess::of_variable(x, bounds), bounds, z, bound);
    complementarity_sizes[k] = std::abs(z) * (std::abs(x) + std::abs(bound));
    // A variable counts if it has a finite bound, or a multiplier that speaks of one.
    const double distance = std::min(std::abs(x - bounds.lower), std::abs(x - bounds.upper));
    const double nearest_to_zero = std::min(std::abs(bounds.lower), std::abs(bounds.upper));
    const double idle = std::isinf(nearest_to_zero) ? uncounted : distance == 0 ? weakly_active : inactive;
    states[k] = z != 0 ? active : idle;
    sizes[k] = states[k] == uncounted ? 0 : sizes[k];
  }

  // `side` is the one that the multiplier is paired with.
  void set(Index k, double value, Excess excess, Sides sides, double multiplier, double side) {
    const double limit = std::isinf(side) ? 0 : side;
    violations[k] = excess.violation;
    sizes[k] = excess.size;
    wrong_signs[k] = sides.wrong_sign(multiplier);
    multiplier_sizes[k] = std::abs(multiplier);
    slack_terms[k] = multiplier * (value - limit);
    gap_sizes[k] = std::abs(multiplier * limit);
    complementarity[k] = std::isinf(side) ? 0 : std::abs(slack_terms[k]);
  }

  void add_to(KktMeasures& found, Activity& activity, Index count, Place first) const {
    found.feasibility.add_all(violations.data(), sizes.data(), count, first);
    found.sign.add_all(wrong_signs.data(), multiplier_sizes.data(), count, first);
    found.complementarity.add_all(complementarity.data(), complementarity_sizes.data(), count, first);
    found.gap_size = std::accumulate(gap_sizes.begin(), gap_sizes.begin() + count, found.gap_size);
    support::vectorised([this, count, &activity] {
      Activity counts = activity;
      for (Index k = 0; k < count; ++k) {
        counts.active += states[k] == active ? 1 : 0;
        counts.weakly_active += states[k] == weakly_active ? 1 : 0;
        counts.inactive += states[k] == inactive ? 1 : 0;
      }
      activity = counts;
    });
  }

  alignas(64) Column violations;
  Column sizes;
  Column wrong_signs;
  Column multiplier_sizes;
  Column complementarity;
  Column complementarity_sizes;
  Column slack_terms;
  Column gap_sizes;
  Column states;
};

// Ax in a process alone. It sees the rows in order, so it hands them on in parts and keeps no vector of them.
class RowsInOrder final : public BlockConsumer {
 public:
  using Visit = std::function<void(Index first, const Sum* sums, std::span<const double> lambda)>;

  RowsInOrder(const double* x, RowWeights& lambda, Visit visit) : x_(x), lambda_(lambda), visit_(std::move(visit)) {}

  void take(const store::RowBlock& block) override {
    const std::size_t before = multipliers_.size();
    multipliers_.resize(before + block.row_ends.size());
    std::copy_n(lambda_.of(block).begin(), block.row_ends.size(), multipliers_.data() + before);
    sums_.resize(multipliers_.size() + 1);
    multiply_rows(block, x_, &sums_[before]);
    if (std::ssize(multipliers_) >= Scan::longest_part) hand_on();
  }

  void hand_on() {
    if (multipliers_.empty()) return;
    visit_(first_, sums_.data(), multipliers_);
    first_ += std::ssize(multipliers_);
    multipliers_.clear();
    sums_ = {sums_.back()};
  }

 private:
  const double* x_;
  RowWeights& lambda_;
  Visit visit_;
  Index first_ = 0;
  support::Buffer<double> multipliers_;
  support::Buffer<Sum> sums_{Sum{}};  // The last is of the row that has not ended.
};

void combine_activity(Activity& activity, const parallel::Communicator& ranks) {
  std::array counts{activity.active, activity.weakly_active, activity.inactive};
  ranks.sum(counts);
  activity = {counts[0], counts[1], counts[2]};
}

}  // namespace

ConstraintScan::ConstraintScan(Scan& scan, const Point& point, KktMeasures& found)
    : scan_(scan),
      lambda_(or_constant(point.lambda, 0)),
      lambda_of_block_(lambda_),
      found_(found),
      x_(spread(scan, scan.description().n, point.x)) {}

void ConstraintScan::measure_summed_rows(Index first, const Sum* sums, Constraints rows, double tightness) {
  ConstraintTerms terms;
  for (Index begin = 0; begin < std::ssize(rows.multipliers); begin += ConstraintTerms::capacity) {
    const Index count = std::min(ConstraintTerms::capacity, std::ssize(rows.multipliers) - begin);
    support::for_each_lane(count, [=, out = &terms](Index k) {
      const Index i = begin + k;
      out->set_row(k, {sums[i].value, sums[i].size}, rows.sides(i), rows.multipliers[i], tightness);
    });
    const Index equalities = std::clamp<Index>(scan_.description().equalities - first - begin, 0, count);
    std::fill_n(terms.states.begin(), equalities, ConstraintTerms::uncounted);
    terms.add_to(found_, found_.inequalities, count, Place::row(first + begin));
    found_.gap =
        std::accumulate(terms.slack_terms.begin(), terms.slack_terms.begin() + count, found_.gap, std::minus{});
  }
}

void ConstraintScan::measure_rows(double tightness, std::vector<BlockConsumer*> others,
                                  const std::function<void(Constraints)>& visit) {
  support::Buffer<double> lows;
  support::Buffer<double> highs;
  const auto measure_part = [&](Index first, const Sum* sums, std::span<const double> lambda) {
    lows.resize(lambda.size());
    highs.resize(lambda.size());
    scan_.lower_sides()(first, lows);
    scan_.upper_sides()(first, highs);
    measure_summed_rows(first, sums, {lambda, lows, highs}, tightness);
    if (visit) visit({lambda, lows, highs});
  };
  if (scan_.ranks().size() == 1) {
    RowsInOrder a_x(x_.data(), lambda_of_block_, measure_part);
    others.push_back(&a_x);
    scan_.walk(store::matrix_a, others);
    a_x.hand_on();
    scan_.count_work(store::entry_count(scan_.source(), store::matrix_a) + scan_.description().m);
    return;
  }
  Sums row_values(scan_.description().m, scan_.ranks());
  Product a_x(scan_, x_, row_values);
  others.push_back(&a_x);
  scan_.walk(store::matrix_a, others);
  scan_.for_each_part(scan_.description().m, {lambda_}, [&](Range part, Index slot, std::span<const double> lambda) {
    measure_part(part.begin, &row_values[slot], lambda);
  });
}

std::span<const double> ConstraintScan::measure_bounds(Range part, Index slot, Constraints bounds) {
  slack_terms_.resize(part.size());
  ConstraintTerms terms;
  for (Index begin = 0; begin < part.size(); begin += ConstraintTerms::capacity) {
    const Index count = std::min(ConstraintTerms::capacity, part.size() - begin);
    support::for_each_lane(count, [=, x = x_from(slot), out = &terms](Index k) {
      out->set_variable(k, x[begin + k], bounds.sides(begin + k), bounds.multipliers[begin + k]);
    });
    terms.add_to(found_, found_.bounds, count, Place::variable(part.begin + begin));
    std::copy_n(terms.slack_terms.begin(), count, &slack_terms_[begin]);
  }
  return slack_terms_;
}

void ConstraintScan::combine() {
  const parallel::Communicator& ranks = scan_.ranks();
  for (Residual* residual : {&found_.stationarity, &found_.feasibility, &found_.sign, &found_.complementarity}) {
    residual->combine(ranks);
  }
  found_.complementarity.scale = found_.feasibility.scale * found_.sign.scale;
  for (double* sum : {&found_.objective_size, &found_.gap, &found_.gap_size}) ranks.sum({sum, 1});
  combine_activity(found_.inequalities, ranks);
  combine_activity(found_.bounds, ranks);
}

}  // namespace qpforge::detail::verify
