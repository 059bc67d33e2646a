#pragma once

#include "assembly/forecast.hpp"
#include "plant/resolve.hpp"

namespace qpforge::detail {

inline assembly::SizedFamily sized_family(const Recipe& recipe) {
  return assembly::SizedFamily(plant::resolve(recipe));
}

}  // namespace qpforge::detail
