#pragma once

#include "families/structured/parameters.hpp"

// Short random numbers that several families draw, and the options that shape them.
namespace qpforge::detail::families {

inline Parameter correlation_parameter(std::vector<double> by_difficulty) {
  return {"correlation",
          "R",
          "between factors, or between the columns of a group, roughly",
          {0, 0.999999},
          std::move(by_difficulty)};
}
inline Parameter support_parameter(std::vector<double> by_difficulty) {
  return {"support", "F", "share of the holdings or coefficients that are not 0", {0, 1}, std::move(by_difficulty)};
}
inline Parameter threshold_parameter(std::vector<double> by_difficulty) {
  return {"threshold-decades",
          "D",
          "a variable at 0 is from 1 down to 10^-D away from being worth using",
          {0, 12},
          std::move(by_difficulty)};
}

/// Entries of size about 1: a part that a group shares, and a part of their own.
class CorrelatedDraws {
 public:
  CorrelatedDraws(const Request& request, std::uint64_t part)
      : shared_weight_(on_grid(std::sqrt(request.real("correlation")), 0.25)),
        own_weight_(power_of_two_at_most(std::sqrt(1 - request.real("correlation")))),
        shared_(request.stream(part)),
        own_(request.stream(part + 1)) {}

  /// An entry is the sum of the two.
  double shared(Index group) const { return shared_weight_ * shared_.signed_real(group, 2); }
  double own(Index entry) const { return own_weight_ * own_.signed_real(entry, 2); }
  Magnitude magnitude() const { return {1.25 * (shared_weight_ + own_weight_), std::min(0.25, own_weight_) / 4}; }

 private:
  double shared_weight_;
  double own_weight_;
  random::Stream shared_;
  random::Stream own_;
};

/// The multiplier that keeps a variable at 0. Its logarithm is uniform.
class ReducedCosts {
 public:
  ReducedCosts(const Request& request, std::uint64_t part)
      : octaves_(octaves_in(request.real("threshold-decades"))), draws_(request.stream(part)) {}

  double operator()(Index k) const {
    return std::abs(draws_.signed_real(2 * k, 2)) *
           random::portable::power_of_two(-draws_.below(2 * k + 1, octaves_ + 1));
  }
  Magnitude magnitude() const { return {1.25, random::portable::power_of_two(-octaves_ - 2)}; }

 private:
  Index octaves_;
  random::Stream draws_;
};

}  // namespace qpforge::detail::families
