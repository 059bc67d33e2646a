#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "store/description.hpp"

// This header names the files of a Matrix Market folder.
namespace qpforge::detail::formats {

inline constexpr std::array mtx_vectors{
    store::Dataset::p, store::Dataset::b,      store::Dataset::lb, store::Dataset::ub,  store::Dataset::eigenvalues,
    store::Dataset::x, store::Dataset::lambda, store::Dataset::z,  store::Dataset::ray, store::Dataset::b_lower};

inline std::string mtx_name(store::Dataset vector) {
  return std::filesystem::path(store::path_of(vector)).filename().string() + ".mtx";
}

inline std::vector<std::string> all_mtx_names() {
  std::vector<std::string> names{"Q.mtx", "A.mtx", "names.txt", "problem.json"};
  for (const store::Dataset vector : mtx_vectors) names.push_back(mtx_name(vector));
  return names;
}

}  // namespace qpforge::detail::formats
