#pragma once

#include <string>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge {

/// One dimension of a Block.
struct Axis {
  std::string name;  ///< What the axis counts, such as "stage".
  Index size = 0;

  friend bool operator==(const Axis&, const Axis&) = default;
};

/// Consecutive variables or rows of one meaning. They form an array whose last axis varies fastest.
struct Block {
  std::string name;  ///< What the variables or rows mean, such as "states".
  Index first = 0;   ///< The index of the block's first variable or row.
  std::vector<Axis> axes;

  /// The indices of the block's variables or rows.
  Range range() const {
    Index size = 1;
    for (const Axis& axis : axes) size *= axis.size;
    return {first, first + size};
  }
  friend bool operator==(const Block&, const Block&) = default;
};

/// The structure of a problem. Each list is empty, or covers all variables or all rows in order.
struct Blocks {
  std::vector<Block> variables;
  std::vector<Block> rows;

  friend bool operator==(const Blocks&, const Blocks&) = default;
};

}  // namespace qpforge
