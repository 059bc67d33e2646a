#pragma once

#include "families/structured/draws.hpp"
#include "random/permutation.hpp"

namespace qpforge::detail::families {

/// The lasso's matrix X, and its residual r, which is random noise.
///
/// The features come in levels of frequency, like the words of a text. A column of level l has 2ˡ⁺¹ entries, and the
/// groups of each level cover each sample once, so the columns' lengths follow a power law. The columns of a group have
/// the same pattern, and values that are as alike as --correlation says.
class RegressionData {
 public:
  /// Takes the fewest samples that give at least n variables. Each feature has two variables, and each sample has a
  /// residual unless the program is linear.
  explicit RegressionData(const Request& request);

  Index samples() const { return samples_; }
  Index features() const { return starts_.back(); }
  Index row_length() const { return levels() * group_; }
  Magnitude entry_magnitude() const { return values_.magnitude(); }
  double table_bytes() const { return sizeof(float) * static_cast<double>(cached_features()); }
  /// The approximate length of the longest column whose gradient is not cached, and so is computed anew each time.
  /// Returns 0 if all are cached.
  double longest_uncached_column() const {
    return static_cast<double>(std::min((features() - 1) / cached_features(), Index{1} << levels()));
  }

  /// Writes these samples' rows of X into the first row_length() entries of the rows of `out`, which must already have
  /// their shape.
  void fill_rows(support::Ids samples, SparseRows& out) const;
  support::Numbers residuals(support::Ids samples) const;
  /// The gradient Xⱼᵀr of each of these features j.
  support::Numbers gradients(support::Ids features) const;

 private:
  Index levels() const { return std::ssize(starts_) - 1; }
  Index cached_features() const { return std::min<Index>(features(), 1 << 24); }
  /// The first feature of each level, followed by the number of all features.
  std::vector<Index> level_starts(Index samples, Index longest) const;
  support::Numbers entries(const support::Numbers& shared, support::Ids samples, Index level, Index member) const;
  support::Numbers compute_gradients(support::Ids features) const;
  support::Numbers gradients_in(Index level, support::Ids features) const;
  void group_gradients(Index level, support::Ids groups, double* out) const;

  support::Divisor group_;  ///< The number of features in a group.
  CorrelatedDraws values_;
  random::Stream noise_;
  Index samples_ = 1;
  std::vector<Index> starts_;
  /// Each level's order of the samples. Each 2ˡ⁺¹ consecutive samples in the order of level l share a group of
  /// features.
  std::vector<random::Permutation> orders_;
  mutable std::vector<float> cache_;  ///< The gradients of the last features, or infinity where one is not cached.
};

}  // namespace qpforge::detail::families
