#include "plan/overflows.hpp"

#include <algorithm>
#include <cstdint>

namespace qpforge::detail::plan {

std::vector<Overflow> predict_overflows(const assembly::Forecast& size) {
  const auto n = static_cast<double>(size.n);
  // Solvers store one triangle of the KKT matrix, and regularise its whole diagonal.
  const double kkt = std::max(0.0, size.nnz_q - n) / 2 + size.nnz_a + n + static_cast<double>(size.m);
  // Every order of elimination makes a clique of treewidth + 1 vertices, which is a full triangle of the factor.
  const double clique = size.treewidth + 1;
  std::vector<Overflow> counts{{"Q", size.nnz_q, false},
                               {"A", size.nnz_a, false},
                               {"KKT", kkt, false},
                               {"AtA", size.longest_row * size.longest_row, true},
                               {"AAt", size.longest_column * size.longest_column, true},
                               {"factor", std::max(kkt, clique * (clique + 1) / 2), false}};
  std::erase_if(counts, [](const Overflow& count) { return count.entries <= INT32_MAX; });
  return counts;
}

}  // namespace qpforge::detail::plan
