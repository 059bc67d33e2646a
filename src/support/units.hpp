#pragma once

#include <string>

#include "qpforge/index.hpp"

// Figures as people read them.
namespace qpforge::detail::support {

/// "1.50 GiB"
std::string format_bytes(double bytes);
/// "12,345,678"
std::string format_count(Index count);
/// "0.52 s", "3 min 20 s", "2 h 5 min"
std::string format_duration(double seconds);

}  // namespace qpforge::detail::support
