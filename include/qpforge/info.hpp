#pragma once

#include <filesystem>
#include <optional>

#include "qpforge/blocks.hpp"
#include "qpforge/claims.hpp"
#include "qpforge/recipe.hpp"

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
};

/// Reads no matrix of an instance file, but all of a file in another format.
/// Throws InputError for a missing or damaged file.
Info info(const std::filesystem::path& path);

}  // namespace qpforge
