#pragma once

#include <utility>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::families {

/// Sorts `lanes` lists of the same length at once. Item k of list `lane` is at keys[k · lanes + lane]. The keys are
/// doubles because every instruction set has a vector minimum for them.
class SortingNetwork {
 public:
  static constexpr Index lanes = 64;

  explicit SortingNetwork(Index length);
  void sort(double* keys) const;

 private:
  Index length_;
  std::vector<std::pair<int, int>> exchanges_;
};

}  // namespace qpforge::detail::families
