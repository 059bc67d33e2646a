#pragma once

#include <functional>
#include <string_view>

namespace qpforge::detail::support {

/// A callback that is told how much of a phase ("counting", "writing", "verifying") is done over all ranks. `unit` is a
/// plural noun, such as "bytes". A listener may be empty.
using ProgressListener = std::function<void(std::string_view phase, double done, double total, std::string_view unit)>;

}  // namespace qpforge::detail::support
