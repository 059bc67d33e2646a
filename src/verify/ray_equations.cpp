#include "verify/ray_equations.hpp"

#include "verify/exact_rank.hpp"

namespace qpforge::detail::verify {

RayEquations::RayEquations(const RaySupport& support, const std::vector<double>& ray,
                           const std::vector<Estimate>& values, std::vector<std::size_t> equations, double most_work)
    : support_(support), ray_(ray), values_(values), equations_(std::move(equations)) {
  // An unknown in many equations, such as the weight of a dense row, would fill BBᵀ. Such an unknown stays as it is.
  const Index count = std::ssize(equations_);
  const double most_products = count <= 1500 ? most_work : 2e7;
  work_ = list_columns(equations_.size());
  if (work_ > most_products) work_ = list_columns(200);
  if (work_ > 5 * most_products) work_ = std::numeric_limits<double>::infinity();
  if (work_ > most_work) return;

  std::vector<EliminationOrder::Entry> upper;
  std::vector<Index> met_by(count, -1);
  for (Index row = 0; row < count; ++row) {
    for (const auto& term : support_.conditions[equations_[row]].entries) {
      for (const Entry& other : columns_[term.unknown]) {
        if (other.row > row && std::exchange(met_by[other.row], row) != row) upper.emplace_back(row, other.row, 1);
      }
    }
  }
  work_ += order_.emplace(count, std::move(upper), most_work).work;
}

/// Builds the columns of B, leaving out those with more than `longest` entries. Returns the products that BBᵀ takes.
double RayEquations::list_columns(std::size_t longest) {
  columns_.assign(ray_.size(), {});
  for (Index row = 0; row < std::ssize(equations_); ++row) {
    for (const auto& [unknown, value] : support_.conditions[equations_[row]].entries) {
      if (ray_[unknown] != 0) columns_[unknown].push_back({row, value});
    }
  }
  double products = 0;
  for (std::vector<Entry>& column : columns_) {
    if (column.size() > longest) column.clear();
    products += static_cast<double>(column.size() * column.size());
  }
  return products;
}

// An entry of B. A power of two scales each row's terms to a sum near 1, with no rounding.
template <class Real>
Real RayEquations::entry_of(Index row, Index unknown, double value) const {
  return Real{value} * Real{ray_[unknown]} * Real{std::ldexp(1.0, -std::ilogb(values_[equations_[row]].size))};
}

template <class Real>
DefinitePart<Real> RayEquations::factorise(double margin) const {
  std::vector<std::vector<Real>> entries(columns_.size());
  std::vector<double> roundings(equations_.size());
  for (Index unknown = 0; unknown < std::ssize(columns_); ++unknown) {
    for (const auto& [row, value] : columns_[unknown]) entries[unknown].push_back(entry_of<Real>(row, unknown, value));
    // Each product in an entry of BBᵀ brings three roundings, and one more for its sum.
    for (const Entry& entry : columns_[unknown])
      roundings[entry.row] += 4 * static_cast<double>(columns_[unknown].size());
  }
  const auto list_row = [&](Index row, typename DefinitePart<Real>::Row& terms) {
    for (const auto& [unknown, value] : support_.conditions[equations_[row]].entries) {
      if (columns_[unknown].empty()) continue;
      const Real own = entry_of<Real>(row, unknown, value);
      for (std::size_t k = 0; k < columns_[unknown].size(); ++k) {
        const Index other = columns_[unknown][k].row;
        if (order_->pivots[other] <= order_->pivots[row]) terms.emplace_back(other, own * entries[unknown][k]);
      }
    }
  };
  return DefinitePart<Real>(*order_, list_row, margin, roundings);
}

template <class Real>
std::vector<double> RayEquations::least_norm_changes() const {
  std::vector<Real> weights;
  for (const std::size_t j : equations_) weights.push_back(std::ldexp(values_[j].value, -std::ilogb(values_[j].size)));
  factorise<Real>(1e-26).solve(weights);
  std::vector<double> changes;
  for (Index unknown = 0; unknown < std::ssize(columns_); ++unknown) {
    Real change = 0;
    for (const auto& [row, value] : columns_[unknown]) change += entry_of<Real>(row, unknown, value) * weights[row];
    changes.push_back(static_cast<double>(change));
  }
  return changes;
}

template std::vector<double> RayEquations::least_norm_changes<double>() const;
template std::vector<double> RayEquations::least_norm_changes<Quad>() const;

// Take some rows of B that have the exact rank of all rows, and whose BBᵀ exceeds μ times its diagonal D. The
// least-norm solution of those rows then solves all rows, and its squared length is at most rᵀD⁻¹r / μ.
std::optional<bool> RayEquations::prove_solution_within(double most_change) const {
  std::vector<double> diagonal(equations_.size());
  for (Index unknown = 0; unknown < std::ssize(columns_); ++unknown) {
    for (const auto& [row, value] : columns_[unknown])
      diagonal[row] += std::pow(entry_of<double>(row, unknown, value), 2);
  }
  double margin = 0;
  MatrixSize size{std::ssize(equations_), std::ssize(ray_), 0};
  for (Index row = 0; row < size.rows; ++row) {
    const Estimate& sum = values_[equations_[row]];
    const double residual = std::ldexp(std::abs(sum.value) + sum.error, -std::ilogb(sum.size));
    if (residual != 0 && diagonal[row] > 0) margin += 2 * std::pow(residual / most_change, 2) / diagonal[row];
    size.entries += std::ssize(support_.conditions[equations_[row]].entries);
  }
  if (!(margin < 1)) return false;

  const Index independent = factorise<double>(margin).size();
  const std::optional<Index> rank = exact_rank(size, independent + 1, [&](const RowVisitor& add) {
    std::vector<Index> unknowns;
    std::vector<double> coefficients;
    for (Index row = 0; row < size.rows; ++row) {
      unknowns.clear();
      coefficients.clear();
      for (const auto& [unknown, value] : support_.conditions[equations_[row]].entries) {
        unknowns.push_back(unknown);
        coefficients.push_back(ray_[unknown] != 0 ? value : 0);
      }
      add(row, unknowns, coefficients);
    }
  });
  if (!rank) return std::nullopt;
  return *rank == independent || (work_ <= most_quad_work && *rank == factorise<Quad>(margin).size());
}

}  // namespace qpforge::detail::verify
