#include "verify/constraint_scan.hpp"

#include "support/simd.hpp"

namespace qpforge::detail::verify {
namespace {

/// A constraint counts as tight if its slack is at most `slack` plus `relative` times the size of its terms.
struct Tightness {
  double relative;
  double slack;
};

// The terms that consecutive constraints add to the measures. All are doubles, even the states, or GCC would not
// vectorise the loops that set them.
struct ConstraintTerms {
  static constexpr Index capacity = 256;
  static constexpr double uncounted = 0;
  static constexpr double active = 1;
  static constexpr double weakly_active = 2;
  static constexpr double inactive = 3;
  using Column = std::array<double, capacity>;

  /// Sets the first `count` terms from the rows that start at `begin`.
  template <class Sum>
  void set_rows(Index count, const Sum* sums, Rounding rounding, Constraints rows, Index begin, Tightness tight) {
    const auto set_one = [=, this](Index k) {
      const Sides sides = rows.sides(begin + k);
      set_row(k, sums[k].estimate(rounding).value, Excess::of_row(sums[k], rounding, sides), sides,
              rows.multipliers[begin + k], tight);
    };
    if constexpr (std::is_same_v<Sum, RoundedSum>) {
      support::for_each_lane(count, set_one);
    } else {
      for (Index k = 0; k < count; ++k) set_one(k);
    }
  }

  void set_row(Index k, double value, const Excess& excess, Sides sides, double lambda, Tightness tight) {
    set(k, value, excess, sides, lambda, sides.paired_with(lambda), tight);
    complementarity[k] = sides.is_equality() ? 0 : complementarity[k];
    complementarity_errors[k] = sides.is_equality() ? 0 : complementarity_errors[k];
    complementarity_sizes[k] = std::abs(lambda) * excess.size;
    states[k] = lambda != 0 ? active : excess.is_tight(tight.relative) ? weakly_active : inactive;
  }

  void set_variable(Index k, double x, Sides bounds, double z, Tightness tight) {
    const double bound = bounds.pressed_by(z);
    const Excess excess = Excess::of_variable(x, bounds);
    set(k, x, excess, bounds, z, bound, tight);
    complementarity_sizes[k] = std::abs(z) * (std::abs(x) + std::abs(bound));
    // A variable is counted if it has a finite bound or a nonzero multiplier.
    const double nearest_to_zero = std::min(std::abs(bounds.lower), std::abs(bounds.upper));
    const double idle = std::isinf(nearest_to_zero) ? uncounted : excess.distance == 0 ? weakly_active : inactive;
    states[k] = z != 0 ? active : idle;
    sizes[k] = states[k] == uncounted ? 0 : sizes[k];
  }

  // Sets the terms that rows and bounds have in common. `side` is the one that the multiplier is paired with.
  void set(Index k, double value, const Excess& excess, Sides sides, double multiplier, double side, Tightness tight) {
    const double weight = std::abs(multiplier);
    const double from_side = side == sides.lower ? excess.from_lower : excess.from_upper;
    const double offset = multiplier == 0 ? 0 : std::isinf(side) ? value : from_side;
    violations[k] = excess.violation;
    violation_errors[k] = excess.violation_error();
    sizes[k] = excess.size;
    wrong_signs[k] = sides.wrong_sign(multiplier);
    multiplier_sizes[k] = weight;
    gap_terms[k] = -multiplier * offset;
    gap_sizes[k] = std::isinf(side) ? 0 : std::abs(multiplier * side);
    gap_errors[k] = weight * excess.error;
    // A product that underflows is still not zero.
    const double product = std::max(std::abs(gap_terms[k]), offset != 0 ? 0x1p-1022 : 0);
    complementarity[k] = std::isinf(side) ? 0 : product;
    complementarity_errors[k] = gap_errors[k];
    const double beyond = std::abs(offset) - tight.slack - tight.relative * excess.size;
    slackness[k] = beyond > 0 && gap_terms[k] > 0 && wrong_signs[k] == 0 ? weight * beyond : 0;
    near_sides[k] = 2 * excess.distance < std::abs(excess.side) ? std::abs(excess.side) : 0;
  }

  /// Adds the terms to the residuals and the counts, and returns these constraints' part of the duality gap.
  Gap add_to(KktMeasures& found, Activity& activity, Index count, Place first) const {
    found.feasibility.add_all(violations.data(), sizes.data(), violation_errors.data(), count, first);
    found.sign.add_all(wrong_signs.data(), multiplier_sizes.data(), no_errors.data(), count, first);
    found.complementarity.add_all(complementarity.data(), complementarity_sizes.data(), complementarity_errors.data(),
                                  count, first);
    Gap gap;
    support::run_vectorised([this, count, &activity, &gap, &found] {
      Activity counts = activity;
      for (Index k = 0; k < count; ++k) {
        counts.active += states[k] == active ? 1 : 0;
        counts.weakly_active += states[k] == weakly_active ? 1 : 0;
        counts.inactive += states[k] == inactive ? 1 : 0;
      }
      activity = counts;
      double value = 0, size = 0, error = 0, uncancelled = 0, slack = 0, side = found.side_scale;
#pragma omp simd reduction(+ : value, size, error, uncancelled, slack) reduction(max : side)
      for (Index k = 0; k < count; ++k) {
        value += gap_terms[k];
        size += gap_sizes[k];
        error += gap_errors[k];
        uncancelled += std::abs(gap_terms[k]);
        slack += slackness[k];
        side = near_sides[k] > side ? near_sides[k] : side;
      }
      gap = {value, size, error, uncancelled, slack};
      found.side_scale = side;
    });
    return gap;
  }

  static constexpr Column no_errors{};
  alignas(64) Column violations;
  Column violation_errors;
  Column sizes;
  Column wrong_signs;
  Column multiplier_sizes;
  Column complementarity;
  Column complementarity_errors;
  Column complementarity_sizes;
  Column gap_terms;
  Column gap_sizes;
  Column gap_errors;
  Column slackness;
  Column near_sides;
  Column states;
};

// Computes Ax when there is only one rank. The rows then arrive in order, so it passes them on in parts and stores no
// whole vector.
template <class Sum>
class RowsInOrder final : public BlockConsumer {
 public:
  using Visit = std::function<void(Index first, const Sum* sums, std::span<const double> lambda)>;

  RowsInOrder(Scan& scan, const double* x, RowWeights& lambda, Visit visit)
      : scan_(scan), x_(x), lambda_(lambda), visit_(std::move(visit)) {}

  void take(const store::RowBlock& block) override {
    const std::size_t before = multipliers_.size();
    multipliers_.resize(before + block.row_ends.size());
    std::copy_n(lambda_.for_block(block).begin(), block.row_ends.size(), multipliers_.data() + before);
    sums_.resize(multipliers_.size() + 1);
    scan_.watch_rounding([&] { multiply_rows(block, x_, &sums_[before]); });
    if (std::ssize(multipliers_) >= Scan::longest_part) flush();
  }

  void flush() {
    if (multipliers_.empty()) return;
    visit_(first_, sums_.data(), multipliers_);
    first_ += std::ssize(multipliers_);
    multipliers_.clear();
    sums_ = {sums_.back()};
  }

 private:
  Scan& scan_;
  const double* x_;
  RowWeights& lambda_;
  Visit visit_;
  Index first_ = 0;
  support::Buffer<double> multipliers_;
  support::Buffer<Sum> sums_{Sum{}};  // The last sum belongs to the row that has not ended yet.
};

void combine_activity(Activity& activity, const parallel::Communicator& ranks) {
  std::array counts{activity.active, activity.weakly_active, activity.inactive};
  ranks.sum(counts);
  activity = {counts[0], counts[1], counts[2]};
}

}  // namespace

ConstraintScan::ConstraintScan(Scan& scan, const Point& point, const KktOptions& options, KktMeasures& found)
    : scan_(scan),
      options_(options),
      lambda_(or_constant(point.lambda, 0)),
      lambda_of_block_(lambda_),
      found_(found),
      x_(read_distributed(scan, scan.description().n, point.x)) {}

template <class Sum>
void ConstraintScan::measure_summed_rows(Index first, const Sum* sums, Constraints rows) {
  const Rounding rounding = scan_.rounding();
  const Tightness tight{options_.tight_relative, options_.tight_slack};
  ConstraintTerms terms;
  for (Index begin = 0; begin < std::ssize(rows.multipliers); begin += ConstraintTerms::capacity) {
    const Index count = std::min(ConstraintTerms::capacity, std::ssize(rows.multipliers) - begin);
    terms.set_rows(count, sums + begin, rounding, rows, begin, tight);
    const Index equalities = std::clamp<Index>(scan_.description().equalities - first - begin, 0, count);
    std::fill_n(terms.states.begin(), equalities, ConstraintTerms::uncounted);
    add_to_gap(terms.add_to(found_, found_.inequalities, count, Place::row(first + begin)), count);
  }
  for (std::size_t i = 0; options_.visitor != nullptr && i < rows.multipliers.size(); ++i) {
    options_.visitor->visit(RowState{rows.sides(i), sums[i].estimate(rounding).value,
                                     Excess::of_row(sums[i], rounding, rows.sides(i)), rows.multipliers[i]});
  }
}

template <class Sum>
void ConstraintScan::measure_rows(std::vector<BlockConsumer*> others, const std::function<void(Constraints)>& visit) {
  support::Buffer<double> lows;
  support::Buffer<double> highs;
  const auto measure_part = [&](Index first, const Sum* sums, std::span<const double> lambda) {
    lows.resize(lambda.size());
    highs.resize(lambda.size());
    scan_.lower_sides()(first, lows);
    scan_.upper_sides()(first, highs);
    measure_summed_rows(first, sums, {lambda, lows, highs});
    if (visit) visit({lambda, lows, highs});
  };
  if (scan_.ranks().size() == 1) {
    RowsInOrder<Sum> a_x(scan_, x_.data(), lambda_of_block_, measure_part);
    others.push_back(&a_x);
    scan_.walk(store::matrix_a, others);
    a_x.flush();
    scan_.count_work(store::entry_count(scan_.source(), store::matrix_a) + scan_.description().m);
    return;
  }
  DistributedVector<Sum> row_values(scan_.description().m, scan_.ranks());
  Product a_x(scan_, x_, row_values);
  others.push_back(&a_x);
  scan_.walk(store::matrix_a, others);
  scan_.for_each_part(scan_.description().m, {lambda_}, [&](Range part, Index slot, std::span<const double> lambda) {
    measure_part(part.begin, &row_values[slot], lambda);
  });
}

template void ConstraintScan::measure_rows<RoundedSum>(std::vector<BlockConsumer*>,
                                                       const std::function<void(Constraints)>&);
template void ConstraintScan::measure_rows<AccurateSum>(std::vector<BlockConsumer*>,
                                                        const std::function<void(Constraints)>&);

void ConstraintScan::measure_bounds(Range part, Index slot, Constraints bounds) {
  const Tightness tight{options_.tight_relative, options_.tight_slack};
  ConstraintTerms terms;
  for (Index begin = 0; begin < part.size(); begin += ConstraintTerms::capacity) {
    const Index count = std::min(ConstraintTerms::capacity, part.size() - begin);
    support::for_each_lane(count, [=, x = x_from(slot), out = &terms](Index k) {
      out->set_variable(k, x[begin + k], bounds.sides(begin + k), bounds.multipliers[begin + k], tight);
    });
    add_to_gap(terms.add_to(found_, found_.bounds, count, Place::variable(part.begin + begin)), count);
  }
}

void ConstraintScan::add_to_gap(const Gap& part, Index count) {
  Gap& gap = found_.gap;
  gap_.add(part.value);
  gap.size += part.size;
  gap.error += part.error + static_cast<double>(count + 3) * unit_roundoff * part.uncancelled;
  gap.uncancelled += part.uncancelled;
  gap.slackness += part.slackness;
}

void ConstraintScan::combine() {
  const parallel::Communicator& ranks = scan_.ranks();
  for (Residual* residual : {&found_.stationarity, &found_.feasibility, &found_.sign, &found_.complementarity}) {
    residual->combine(ranks);
  }
  found_.complementarity.scale = found_.feasibility.scale * found_.sign.scale;
  std::array sums{found_.gap.size, found_.gap.error, found_.gap.uncancelled, found_.gap.slackness};
  ranks.sum(sums);
  gap_.combine(ranks);
  found_.gap = {gap_.value(), sums[0], sums[1], sums[2], sums[3]};
  ranks.max({&found_.side_scale, 1});
  combine_activity(found_.inequalities, ranks);
  combine_activity(found_.bounds, ranks);
}

}  // namespace qpforge::detail::verify
