#pragma once

#include <filesystem>

#include "store/source.hpp"

namespace qpforge::detail::store {

/// Writes an instance file or, from a source without Q, a solution file. The claims are stored unchecked.
void save(const Source& source, const std::filesystem::path& path, bool force);

}  // namespace qpforge::detail::store
