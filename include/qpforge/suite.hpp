#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpforge/claims.hpp"

namespace qpforge {

inline constexpr std::string_view suite_name = "qpforge-1";

/// An instance of the benchmark suite. `generate({.instance = name})` makes it.
struct SuiteInstance {
  std::string name;
  std::string tier;    ///< "tiny", "small", "medium", "large", "huge" or "limits".
  std::string recipe;  ///< The options of `qpforge generate` that make the same file.
  Index n = 0;
  Index m = 0;
  Index nonzeros = 0;  ///< Of Q, in both triangles, and A. Without a checksum it is the forecast of plan().
  Status status = Status::optimal;
  std::optional<double> objective{};        ///< The optimal value, if there is one and it has been computed.
  std::optional<std::uint64_t> checksum{};  ///< Of the problem's numbers, if it has been computed.
};

/// The instances of a tier, or of all tiers. Throws InputError for an unknown tier.
std::vector<SuiteInstance> suite(std::optional<std::string_view> tier = {});

}  // namespace qpforge
