#include "families/random/hessian/hessian.hpp"

#include "families/random/hessian/null_space.hpp"

namespace qpforge::detail::families {
namespace {

bool is_linear_program(const RandomOptions& options) { return options.zero_eigenvalues == options.n; }

Hessian zero_hessian(const RandomOptions& options, const Stationarity& stationarity) {
  Hessian hessian{.rows = prepend_linear_variables(nullptr, options.n)};
  hessian.claims = {.exact = !options.no_exact && stationarity.multiplier_terms.fits_double(),
                    .bandwidth = 0,
                    .zero_eigenvalues = options.n};
  if (options.method == Method::jacobi) {
    hessian.eigenvalues = !options.eigenvalues.empty()
                              ? implicit_vector_of(options.eigenvalues)
                              : [](support::Ids ids) { return support::Numbers(ids.size(), 0.0); };
    hessian.claims.eigenvalue_shift = 0;
  }
  return hessian;
}

}  // namespace

std::optional<double> Stationarity::grid_for(double row_sum) const {
  // p is minus the sum of the other terms, so no partial sum in any order exceeds the sum of their magnitudes.
  const Magnitude factor = x.largest == 0 ? zero_or_one : x;
  const double largest = row_sum * factor.largest + multiplier_terms.largest;
  const double quantum = power_of_two_at_least(largest) * 0x1p-52;
  if (quantum < 0x1p-600 || quantum > multiplier_terms.quantum) return std::nullopt;
  return quantum / factor.quantum;
}

Hessian build_hessian(const RandomOptions& options, const Stationarity& stationarity) {
  if (is_linear_program(options)) return zero_hessian(options, stationarity);
  return (options.method == Method::jacobi ? inverse_jacobi : inverse_cholesky)(options, stationarity);
}

HessianSize hessian_size(const RandomOptions& options) {
  if (is_linear_program(options)) return {};
  return (options.method == Method::jacobi ? jacobi_size : cholesky_size)(options);
}

}  // namespace qpforge::detail::families
