#pragma once

#include <filesystem>
#include <optional>

#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/recipe.hpp"
#include "qpforge/single_precision.hpp"

namespace qpforge {

/// The sizes and claims that a file states. They are unchecked: verify() checks them.
struct Info {
  Index format_version = 1;  ///< The version of the file format. See docs/file-format.md.
  Index n = 0;               ///< The number of variables.
  Index m = 0;               ///< The number of rows of A.
  Index equalities = 0;      ///< The number of leading rows of A that are equalities.
  Index nnz_q = 0;           ///< The stored entries of Q, in both triangles.
  Index nnz_a = 0;           ///< The stored entries of A.
  Blocks blocks{};
  std::optional<Claims> claims{};  ///< The claims about the answer. Empty if the file has no solution.
  /// The recipe that makes the same instance again. Empty unless the file was generated.
  std::optional<Recipe> recipe{};
  /// What a cast to float32 does to the numbers. Empty if the file is too large to read in a moment, or its numbers
  /// cannot be read; verify() then tells.
  std::optional<SinglePrecision> single_precision{};
};

/// Describes a file, as `qpforge info` does. That takes a moment for an instance file of any size, but a file in
/// another format is read whole. Throws InputError for a missing or damaged file.
Info info(const std::filesystem::path& path);

}  // namespace qpforge
