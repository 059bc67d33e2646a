#pragma once

#include <string>
#include <vector>

#include "generate/generation.hpp"

namespace qpforge::detail::cli {

/// What `generate` says at its end.
struct GenerateReport {
  std::string output;
  generate::Generation run;
  std::vector<std::string> warnings;
  double seconds = 0;

  /// All ranks call these, and the root prints.
  void print_summary(const parallel::Communicator& world) const;
  void print_as_json(const parallel::Communicator& world) const;
};

}  // namespace qpforge::detail::cli
