#include "solve/kkt_errors.hpp"

#include <algorithm>
#include <limits>

#include "solve/compensated_sum.hpp"
#include "support/problem_sides.hpp"

namespace qpforge::detail::solve {
namespace {

KktError error_of(double absolute, double scale) { return {absolute, absolute == 0 ? 0 : absolute / scale}; }

/// Of sum + Aᵀy + z, where `magnitudes` are those of the terms already in `sum`.
KktError stationarity_of(const SparseMatrix& A, const Vector& y, const Vector& z, CompensatedVector sum,
                         Vector magnitudes) {
  for (Index i = 0; i < A.rows(); ++i) {
    sum.add_row(A, i, y[i]);
    for (SparseMatrix::InnerIterator entry(A, i); entry; ++entry) {
      magnitudes[entry.col()] += std::abs(entry.value() * y[i]);
    }
  }
  Vector residual = sum.value();
  residual.head(z.size()) += z;
  magnitudes.head(z.size()) += z.cwiseAbs();
  return error_of(largest_magnitude(residual), largest_magnitude(magnitudes));
}

/// The bounds hold exactly, so only the rows can have a residual. Returns the uncertainty of the objective.
double measure_rows(const Problem& problem, SolveResult& result) {
  const Solution& solution = result.solution;
  const Index m = problem.b.size();
  Vector violations = Vector::Zero(m);
  Vector products = Vector::Zero(m);
  const Vector x_magnitudes = sizes_of(problem, solution.x);
  double scale = 0;
  for (Index i = 0; i < m; ++i) {
    const double terms = problem.A.row(i).cwiseAbs().dot(x_magnitudes);
    for (const double sign : {1.0, -1.0}) {
      const double side = support::row_sides(problem, i).pressed_by(sign);
      if (std::isinf(side)) continue;
      CompensatedSum sum(-side);
      sum.add_row_product(problem.A, i, solution.x);
      const double violation = std::max(sign * sum.value(), 0.0);
      const double product = std::max(sign * solution.lambda[i], 0.0) * sum.value();
      violations[i] += violation;
      products[i] += product;
      // A side such as 1e20 that x is far from must not make every residual look small.
      scale = std::max(scale, terms + (violation != 0 || product != 0 ? std::abs(side) : 0));
    }
  }
  result.feasibility = error_of(largest_magnitude(violations), scale);
  result.complementarity = error_of(largest_magnitude(products), scale * largest_magnitude(solution.lambda));
  const double objective_terms = x_magnitudes.dot(problem.Q.cwiseAbs() * x_magnitudes + problem.p.cwiseAbs());
  return error_of(products.lpNorm<1>(), objective_terms).relative;
}

}  // namespace

Vector sizes_of(const Problem& problem, const Vector& x) {
  const Vector least = std::numeric_limits<double>::epsilon() * problem.p.cwiseQuotient(Vector(problem.Q.diagonal()));
  return x.cwiseAbs() + least.cwiseAbs();
}

double measure_kkt_errors(const Problem& problem, SolveResult& result) {
  const Solution& solution = result.solution;
  if (solution.claims.status == Status::infeasible) {
    const Vector zero = Vector::Zero(problem.p.size());
    result.stationarity = stationarity_of(problem.A, solution.ray, solution.z, CompensatedVector(zero), zero);
    return 0;
  }
  CompensatedVector gradient(problem.p);
  gradient.add_product(problem.Q, solution.x);
  result.stationarity = stationarity_of(problem.A, solution.lambda, solution.z, std::move(gradient),
                                        problem.Q.cwiseAbs() * solution.x.cwiseAbs() + problem.p.cwiseAbs());
  return measure_rows(problem, result);
}

double certificate_value(const Problem& problem, const Solution& certificate) {
  CompensatedSum sum;
  for (Index i = 0; i < certificate.ray.size(); ++i) {
    sum.add(support::row_sides(problem, i).pressed_by(certificate.ray[i]), certificate.ray[i]);
  }
  for (Index j = 0; j < certificate.z.size(); ++j) {
    sum.add(support::variable_sides(problem, j).pressed_by(certificate.z[j]), certificate.z[j]);
  }
  return sum.value();
}

}  // namespace qpforge::detail::solve
