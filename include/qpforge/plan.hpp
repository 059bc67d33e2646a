#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpforge/recipe.hpp"

namespace qpforge {

/// The machine that a run is planned for.
struct Cluster {
  Index ranks = 1;
  std::optional<double> disk_bytes_a_second{};  ///< Over all ranks.
};

/// A matrix that a solver may store or form, and that has more entries than a signed 32-bit integer counts.
struct Overflow {
  std::string matrix;  ///< "Q", "A", "KKT", "AtA", "AAt" or "factor".
  double entries = 0;
  bool proven = false;  ///< If true, `entries` is a lower bound. If false, it is an estimate.
};

/// What `qpforge plan` predicts. Doubles, since a careless recipe has more than an integer holds.
struct Plan {
  Index n = 0;
  Index m = 0;
  double nnz_q = 0;
  double nnz_a = 0;
  double file_bytes = 0;
  double memory_bytes = 0;         ///< A rank, while it writes the file.
  double verify_memory_bytes = 0;  ///< A rank.
  double seconds = 0;              ///< To write and verify the file, by a model.
  std::vector<Overflow> overflows{};
};

/// Takes well under a second at any size. Throws InputError for a bad recipe.
Plan plan(const Recipe& recipe, const Cluster& cluster = {});

}  // namespace qpforge
