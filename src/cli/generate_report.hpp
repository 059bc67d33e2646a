#pragma once

#include <string>
#include <vector>

#include "generate/generation.hpp"

namespace qpforge {

/// What `generate` says at its end.
struct GenerateReport {
  std::string output;
  Generation run;
  std::vector<std::string> warnings;
  double seconds = 0;

  /// All ranks call these, and the root prints.
  void print_summary(const Communicator& world) const;
  void print_as_json(const Communicator& world) const;
};

}  // namespace qpforge
