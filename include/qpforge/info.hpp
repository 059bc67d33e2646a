#pragma once

#include <filesystem>
#include <optional>

#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/recipe.hpp"
#include "qpforge/single_precision.hpp"

namespace qpforge {

/// What a file says of itself. verify() checks it.
struct Info {
  Index format_version = 1;
  Index n = 0;
  Index m = 0;
  Index equalities = 0;
  Index nnz_q = 0;
  Index nnz_a = 0;
  Blocks blocks{};
  std::optional<Claims> claims{};  ///< Empty without a solution.
  std::optional<Recipe> recipe{};  ///< Makes the same instance again. Empty unless the file was generated.
  /// Empty if the file is too large to read in a moment, or its numbers cannot be read. verify() then tells.
  std::optional<SinglePrecision> single_precision{};
};

/// Takes a moment for an instance file of any size, but reads all of a file in another format.
/// Throws InputError for a missing or damaged file.
Info info(const std::filesystem::path& path);

}  // namespace qpforge
