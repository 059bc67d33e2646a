#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "qpforge/solve.hpp"

namespace qpforge::detail::cli {

struct SolveReport {
  SolveResult result;
  std::vector<Step> steps;  ///< Empty without --trace.
  Names names;              ///< The problem's names, by which the steps are reported.
  double seconds = 0;
  std::optional<Solution> planted;
  std::optional<std::string> output;
};

/// One line of the trace, after a heading if it is the first.
void print_step(const Step& step, const Names& names, std::FILE* stream);
void print_as_text(const SolveReport& report, const Problem& problem);
void print_as_json(const SolveReport& report, const Problem& problem);

}  // namespace qpforge::detail::cli
