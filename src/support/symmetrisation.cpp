#include "support/symmetrisation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "qpforge/errors.hpp"

namespace qpforge::detail::support {
namespace {

double relative_asymmetry(const SparseRows& Q, const AsymmetricPair& pair) {
  // Each root is taken alone, since the product of the diagonal entries may overflow.
  const auto root_of_diagonal = [&](Index k) { return std::sqrt(std::abs(Q.at(k, k))); };
  const double scale = std::max(
      {root_of_diagonal(pair.row) * root_of_diagonal(pair.column), std::abs(pair.value), std::abs(pair.mirror)});
  return std::abs(pair.value / scale - pair.mirror / scale);
}

std::string remedy_for(const AsymmetricPair& pair, double asymmetry) {
  if (pair.value == 0 || pair.mirror == 0) return "; store both triangles";
  return fmt::format(
      "; their relative difference is {:.1e}, and only up to {:.0e} counts as rounding; if it is harmless, "
      "give (Q + Q') / 2",
      asymmetry, asymmetry_limit);
}

/// Stores each pair's `mirror`, for which Q has no place yet.
void insert_mirror_images(SparseRows& Q, std::vector<AsymmetricPair> pairs) {
  std::ranges::sort(pairs, {}, &AsymmetricPair::column);
  SparseRows larger;
  larger.columns.reserve(Q.entries() + pairs.size() + SparseRows::sort_padding);
  larger.values.reserve(larger.columns.capacity());
  auto next = pairs.begin();
  for (Index i = 0; i < Q.rows(); ++i) {
    for (; next != pairs.end() && next->column == i; ++next) larger.add(next->row, next->mirror);
    larger.append_row(Q, i);
  }
  larger.sort_each_row();
  Q = std::move(larger);
}

}  // namespace

std::optional<std::string> symmetrise(SparseRows& Q,
                                      const std::function<std::string(const AsymmetricPair&)>& describe) {
  bool has_changed = false;
  double largest = 0;
  std::vector<AsymmetricPair> without_mirror;
  for (Index i = 0; i < Q.rows(); ++i) {
    for (Index k = Q.starts[i]; k < Q.starts[i + 1]; ++k) {
      const double* mirror = Q.find(Q.columns[k], i);
      const AsymmetricPair pair{i, Q.columns[k], Q.values[k], mirror != nullptr ? *mirror : 0};
      if (pair.value == pair.mirror) continue;
      const double asymmetry = relative_asymmetry(Q, pair);
      if (asymmetry > asymmetry_limit) throw InputError(describe(pair) + remedy_for(pair, asymmetry));
      has_changed = true;
      largest = std::max(largest, asymmetry);
      const double mean = pair.value / 2 + pair.mirror / 2;
      Q.values[k] = mean;
      if (mirror != nullptr) {
        Q.values[mirror - Q.values.data()] = mean;
      } else {
        without_mirror.push_back({i, pair.column, mean, mean});
      }
    }
  }
  if (!has_changed) return std::nullopt;
  if (!without_mirror.empty()) insert_mirror_images(Q, std::move(without_mirror));
  return fmt::format("Q is symmetric only to rounding (a relative {:.1e}), so it was averaged with its transpose",
                     largest);
}

}  // namespace qpforge::detail::support
