#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::solutions {

/// Finds a variable or a row by what a solver calls it: the problem's own name, or the one that `export` wrote for it.
class NameMatcher {
 public:
  /// `names` is empty or has `count` entries. Without names, `export` writes the first of `letters` and the index from
  /// 0. The other letters are those with which solvers number a problem that they were handed in memory.
  NameMatcher(std::vector<std::string> names, Index count, std::string_view letters);
  NameMatcher(const NameMatcher&) = delete;
  NameMatcher& operator=(const NameMatcher&) = delete;

  /// Returns the index of a name, or nothing. The index `likely` is tried first, since most files keep the problem's
  /// order.
  std::optional<Index> find(std::string_view name, Index likely = -1) const;
  /// The name of entry k in quotes, for a message.
  std::string quoted_name(Index k) const;
  Index count() const { return count_; }
  bool has_names() const { return !names_.empty(); }
  /// Whether MPS cannot hold the names as they are, so that a solver may have made up its own.
  bool has_non_mps_names() const { return is_numbered_ || !without_blanks_.empty(); }

 private:
  std::optional<Index> find_changed(std::string_view name) const;

  std::vector<std::string> names_;
  Index count_;
  std::string letters_;
  bool is_numbered_;
  // In both tables, a key that several names share has the index -1.
  std::unordered_map<std::string_view, Index> exact_;
  std::unordered_map<std::string, Index> without_blanks_;
};

/// The number in `name`, if that is `prefix` and then plain digits with no leading zero.
std::optional<Index> number_after(std::string_view prefix, std::string_view name);

}  // namespace qpforge::detail::solutions
