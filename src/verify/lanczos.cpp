#include "verify/lanczos.hpp"

#include <numbers>

#include "verify/eigenvalues.hpp"
#include "verify/products.hpp"
#include "verify/residual.hpp"
#include "verify/symmetry.hpp"

namespace qpforge::detail::verify {
namespace {

constexpr Index most_lanczos_steps = 50;

// Normal entries make the direction uniform, which the bound on the error assumes.
void read_start_vector(Index first, std::span<double> part) {
  const auto uniform = [](Index key) { return static_cast<double>((scramble(key) >> 11) + 1) * 0x1p-53; };
  for (Index k = 0; k < std::ssize(part); ++k) {
    const Index key = 2 * (first + k) + 1;
    part[k] = std::sqrt(-2 * std::log(uniform(key))) * std::cos(2 * std::numbers::pi * uniform(key + 1));
  }
}

template <class Term>
double sum_over_slots(const parallel::Communicator& ranks, Index slots, Term term) {
  Total total;
  for (Index slot = 0; slot < slots; ++slot) total.add(term(slot));
  total.combine(ranks);
  return total.value();
}

double normalise(DistributedVector<double>& vector, const parallel::Communicator& ranks) {
  const double norm = std::sqrt(sum_over_slots(ranks, vector.slots(), [&](Index k) { return vector[k] * vector[k]; }));
  for (Index k = 0; norm > 0 && k < vector.slots(); ++k) vector[k] /= norm;
  return norm;
}

}  // namespace

// The vectors are not reorthogonalised: losing orthogonality only repeats Ritz values that have converged.
LanczosEstimate estimate_extremes(Scan& scan, double largest_entry) {
  const parallel::Communicator& ranks = scan.ranks();
  const Index n = scan.description().n;
  const double unit = std::isnormal(largest_entry) ? largest_entry : 1;
  scan.begin_phase("Lanczos", most_lanczos_steps, 0);
  DistributedVector<double> current = read_distributed(scan, n, read_start_vector);
  DistributedVector<double> other(n, ranks);  // The previous vector, and then the next.
  DistributedVector<RoundedSum> image(n, ranks);
  Product product(scan, current, image);
  normalise(current, ranks);

  std::vector<double> alphas;
  std::vector<double> betas;
  for (double beta = 0; std::ssize(alphas) < most_lanczos_steps;) {
    image.clear();
    scan.walk(store::matrix_q, {&product});
    const double alpha = sum_over_slots(ranks, current.slots(), [&](Index k) {
      other[k] = image[k].estimate(Rounding::none).value / unit - beta * other[k];
      return other[k] * current[k];
    });
    for (Index k = 0; k < current.slots(); ++k) other[k] -= alpha * current[k];
    beta = normalise(other, ranks);
    std::swap(current, other);
    alphas.push_back(alpha);
    betas.push_back(beta);
    if (!(beta > 1e-14)) break;  // Q has no more distinct eigenvalues.
  }
  const std::vector<double> ritz = eigenvalues_of_tridiagonal(alphas, betas);
  // Kuczyński and Woźniakowski: after k steps, P(error > reach) ≤ 1.648 √n exp(-(2k - 1) √reach).
  const double root = std::log(1.648 * std::sqrt(static_cast<double>(n)) / 1e-9) / (2 * most_lanczos_steps - 1);
  return {ritz.front() * unit, ritz.back() * unit, std::ssize(alphas), root * root};
}

}  // namespace qpforge::detail::verify
