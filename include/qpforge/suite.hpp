#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/claims.hpp"

namespace qpforge {

/// The name and version of the benchmark suite, by which a paper can cite it.
inline constexpr std::string_view suite_name = "qpforge-1";

/// An instance of the benchmark suite. `generate({.instance = name})` makes it.
struct SuiteInstance {
  std::string name;
  std::string tier;    ///< The size class: "tiny", "small", "medium", "large", "huge" or "limits".
  std::string recipe;  ///< The options of `qpforge generate` that make the same file.
  Index n = 0;         ///< The number of variables.
  Index m = 0;         ///< The number of rows of A.
  /// The entries of A and of both triangles of Q. For an instance with no checksum, this is the forecast of plan().
  Index nonzeros = 0;
  Status status = Status::optimal;
  std::optional<double> objective{};        ///< The optimal value, if there is one and it has been computed.
  std::optional<std::uint64_t> checksum{};  ///< The checksum of the problem's numbers, if it has been computed.
};

/// Lists the instances of a tier, or of all tiers. Throws InputError for an unknown tier.
std::vector<SuiteInstance> suite(std::optional<std::string_view> tier = {});

}  // namespace qpforge
