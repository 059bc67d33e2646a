#pragma once

#include <string>

#include "qpforge/index.hpp"

// These functions format figures for people to read.
namespace qpforge::detail::support {

/// Returns text such as "1.50 GiB".
std::string format_bytes(double bytes);
/// Returns text such as "12,345,678".
std::string format_count(Index count);
/// Returns text such as "0.52 s", "3 min 20 s" or "2 h 5 min".
std::string format_duration(double seconds);

}  // namespace qpforge::detail::support
