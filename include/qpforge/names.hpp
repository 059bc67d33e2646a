#pragma once

#include <string>
#include <vector>

namespace qpforge {

/// What a user's file calls the parts of a problem. Each list is empty, or has one name for each variable or row.
/// A name is any text without a line break or a zero byte.
struct Names {
  std::vector<std::string> variables{};
  std::vector<std::string> rows{};
  std::string problem{};    ///< The name of the problem as a whole.
  std::string objective{};  ///< The name of the objective's row in a QPS file.

  bool empty() const { return variables.empty() && rows.empty() && problem.empty() && objective.empty(); }
  friend bool operator==(const Names&, const Names&) = default;
};

}  // namespace qpforge
