#include "verify/eigenvalues.hpp"

#include <Eigen/Eigenvalues>

#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {
namespace {

using EigenvalueSolver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

std::vector<double> values_of(const EigenvalueSolver& solver) {
  if (solver.info() != Eigen::Success) throw ResourceError("the QR iteration for the eigenvalues did not converge");
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace

std::vector<double> eigenvalues_of_q(const store::Source& source) {
  const Index n = source.description().n;
  Eigen::MatrixXd q = Eigen::MatrixXd::Zero(n, n);
  for_each_whole_row(source, store::matrix_q, [&](Index row, auto columns, auto values) {
    for (std::size_t k = 0; k < columns.size(); ++k) q(columns[k], row) = values[k];
  });
  return values_of(EigenvalueSolver(q, Eigen::EigenvaluesOnly));
}

std::vector<double> eigenvalues_of_tridiagonal(const std::vector<double>& diagonal,
                                               const std::vector<double>& subdiagonal) {
  const Index size = std::ssize(diagonal);
  EigenvalueSolver solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal.data(), size),
                                Eigen::VectorXd::Map(subdiagonal.data(), size - 1), Eigen::EigenvaluesOnly);
  return values_of(solver);
}

}  // namespace qpforge::detail::verify
