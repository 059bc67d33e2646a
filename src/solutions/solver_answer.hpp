#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/index.hpp"

namespace qpforge::detail::solutions {

/// What a solver concluded. `stopped` is any ending without a conclusion, such as a time limit.
enum class Conclusion { optimal, infeasible, unbounded, infeasible_or_unbounded, stopped };

/// Interprets a status in a solver's own words. An empty status stands for an optimum.
Conclusion parse_conclusion(std::string_view status);

/// What a solution file says besides its vectors and its status.
struct FileFacts {
  /// The objective that the file states. It includes the constant, and has the sense that the solver read.
  std::optional<double> objective{};
  int digits = 0;      ///< The significant digits that the file prints, or 0 if that is unknown.
  Index unlisted = 0;  ///< The number of variables that were taken for 0, in a file that may have lost entries.
};

/// A solver's answer in the order of the problem. Each vector is whole or empty. The multipliers have the signs that
/// all of these solvers use: the gradient of the objective is Aᵀ row_duals + reduced_costs, for a maximum too.
struct SolverAnswer {
  std::string status{};  ///< The status in the solver's own words.
  FileFacts facts{};
  std::vector<double> x{};
  std::vector<double> row_duals{};
  std::vector<double> reduced_costs{};
};

}  // namespace qpforge::detail::solutions
