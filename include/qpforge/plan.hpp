#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge {

/// The machine that a run is planned for.
struct Cluster {
  Index ranks = 1;  ///< The number of MPI processes.
  /// The rate of the file system, for all ranks together. If it is empty, a rate is assumed from the number of ranks.
  std::optional<double> disk_bytes_a_second{};
};

/// A matrix that a solver may store or form, and that has more entries than a signed 32-bit integer counts.
struct Overflow {
  /// The matrix: "Q", "A", "KKT", "AtA", "AAt" or "factor". docs/hard-instances.md says how each is counted.
  std::string matrix;
  double entries = 0;
  bool proven = false;  ///< True if `entries` is a proven lower bound, and false if it is an estimate.
};

/// What `qpforge plan` predicts. The counts of entries and bytes are doubles, since a careless recipe can exceed any
/// integer.
struct Plan {
  Index n = 0;                        ///< The number of variables.
  Index m = 0;                        ///< The number of rows of A.
  double nnz_q = 0;                   ///< The entries of Q, in both triangles.
  double nnz_a = 0;                   ///< The entries of A.
  double file_bytes = 0;              ///< The size of the instance file.
  double memory_bytes = 0;            ///< The memory that each rank needs while it writes the file.
  double verify_memory_bytes = 0;     ///< The memory that each rank needs while it verifies the file.
  double seconds = 0;                 ///< The time to write and verify the file, as a model predicts it.
  std::vector<Overflow> overflows{};  ///< The matrices that would overflow a solver's 32-bit counts.
};

/// Predicts the size and cost of a recipe's instance, in well under a second at any size. Throws InputError for a bad
/// recipe or cluster.
Plan plan(const Recipe& recipe, const Cluster& cluster = {});

}  // namespace qpforge
