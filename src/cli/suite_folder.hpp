#pragma once

#include <filesystem>

#include "parallel/communicator.hpp"
#include "qpforge/suite.hpp"

namespace qpforge::detail::cli {

struct SuiteFolder {
  std::filesystem::path path;
  std::string format;  ///< "mps", "h5" or "qpbenchmark".
  bool force = false;
  bool resume = false;  ///< Whether to keep the instances that are in the folder already.
};

/// Writes the instances of one tier, and an index with their optimal values. Returns their paths. Collective.
std::vector<std::string> write_suite_folder(std::vector<SuiteInstance> instances, const SuiteFolder& folder,
                                            const parallel::Communicator& world);

}  // namespace qpforge::detail::cli
