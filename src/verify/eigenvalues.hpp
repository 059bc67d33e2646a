#pragma once

#include <vector>

#include "store/source.hpp"

// Both functions return eigenvalues in ascending order, computed in this process alone.
namespace qpforge::detail::verify {

std::vector<double> eigenvalues_of_q(const store::Source& source);
std::vector<double> eigenvalues_of_tridiagonal(const std::vector<double>& diagonal,
                                               const std::vector<double>& subdiagonal);

}  // namespace qpforge::detail::verify
