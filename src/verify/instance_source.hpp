#pragma once

#include <memory>

#include "store/source.hpp"

namespace qpforge {

struct Instance;

/// A view of an instance in memory, which must outlive it. Throws InputError if the sizes of its parts disagree.
std::unique_ptr<Source> source_of(const Instance& instance);

}  // namespace qpforge
