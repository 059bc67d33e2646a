#pragma once

#include "families/structured/parameters.hpp"

// Random numbers with few binary digits, which keep sums exact, and the options that shape them. Several families share
// these.
namespace qpforge::detail::families {

inline Parameter correlation_parameter(std::vector<double> by_difficulty) {
  return {"correlation",
          "R",
          "the approximate correlation between the factors' loadings, or between the columns of a group",
          {0, 0.999999},
          std::move(by_difficulty)};
}
inline Parameter support_parameter(std::vector<double> by_difficulty) {
  return {"support",
          "F",
          "the share of the holdings or coefficients that are not 0, or of the samples that are support vectors",
          {0, 1},
          std::move(by_difficulty)};
}
inline Parameter threshold_parameter(std::vector<double> by_difficulty) {
  return {"threshold-decades",
          "D",
          "the number of decades that the reduced costs and similar margins span",
          {0, 12},
          std::move(by_difficulty)};
}

/// Correlated random entries of size about 1. Each is the sum of a part that its group shares and a part of its own,
/// with weights of about √correlation and √(1 - correlation).
class CorrelatedDraws {
 public:
  CorrelatedDraws(const Request& request, std::uint64_t part)
      : shared_weight_(on_grid(std::sqrt(request.real("correlation")), 0.25)),
        own_weight_(power_of_two_at_most(std::sqrt(1 - request.real("correlation")))),
        shared_(request.stream(part)),
        own_(request.stream(part + 1)) {}

  /// The shared part of the group number stride · id + offset, for each id.
  support::Numbers shared(support::Ids ids, Index stride, Index offset) const {
    support::Numbers parts(ids.size());
    const random::Words words = shared_.bits(ids, stride, offset);
    support::for_each_lane(ids.size(), [weight = shared_weight_, word = words.data(), part = parts.data()](
                                           std::size_t k) { part[k] = weight * random::as_signed_real(word[k], 2); });
    return parts;
  }
  /// The entry number stride · id + offset for each id, given the shared part of its group.
  support::Numbers entries(const support::Numbers& shared, support::Ids ids, Index stride, Index offset) const {
    support::Numbers sums(ids.size());
    const random::Words words = own_.bits(ids, stride, offset);
    support::for_each_lane(ids.size(),
                           [weight = own_weight_, word = words.data(), part = shared.data(), sum = sums.data()](
                               std::size_t k) { sum[k] = part[k] + weight * random::as_signed_real(word[k], 2); });
    return sums;
  }
  Magnitude magnitude() const { return {1.25 * (shared_weight_ + own_weight_), std::min(0.25, own_weight_) / 4}; }

 private:
  double shared_weight_;
  double own_weight_;
  random::Stream shared_;
  random::Stream own_;
};

/// Random positive reduced costs: the magnitudes of the multipliers that keep variables at 0. Their logarithms are
/// about uniform, over --threshold-decades below 1.
class ReducedCosts {
 public:
  ReducedCosts(const Request& request, std::uint64_t part)
      : octaves_(octaves_in(request.real("threshold-decades"))), draws_(request.stream(part)) {}

  support::Numbers operator()(support::Ids ids) const {
    support::Numbers costs(ids.size());
    const random::Words sizes = draws_.bits(ids, 2);
    const random::Words octaves = draws_.bits(ids, 2, 1);
    support::for_each_lane(ids.size(), [limit = static_cast<std::uint32_t>(octaves_ + 1), size = sizes.data(),
                                        octave = octaves.data(), cost = costs.data()](std::size_t k) {
      cost[k] = std::abs(random::as_signed_real(size[k], 2)) *
                random::portable::power_of_two(-random::as_below(octave[k], limit));
    });
    return costs;
  }
  /// Returns z, given that the variables before `end` have the lower bound 0: minus the reduced cost where such a
  /// variable is 0, and 0 elsewhere.
  support::Numbers multipliers(support::Ids ids, const support::Numbers& x, Index end) const {
    support::Numbers z = (*this)(ids);
    support::for_each_lane(ids.size(), [ids, end, value = x.data(), out = z.data()](std::size_t k) {
      out[k] = ((ids[k] < end) & (value[k] == 0)) ? -out[k] : 0.0;
    });
    return z;
  }
  Magnitude magnitude() const { return {1.25, random::portable::power_of_two(-octaves_ - 2)}; }

 private:
  Index octaves_;
  random::Stream draws_;
};

}  // namespace qpforge::detail::families
