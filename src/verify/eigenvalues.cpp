#include "verify/eigenvalues.hpp"

#include <Eigen/Eigenvalues>

#include "verify/whole_rows.hpp"

namespace qpforge::detail::verify {

// Q is tridiagonalised in a step of its own, because Eigen's full solver would instantiate the code for eigenvectors,
// which is slow to compile.
std::vector<double> eigenvalues_of_q(const store::Source& source) {
  const Index n = source.description().n;
  Eigen::MatrixXd q = Eigen::MatrixXd::Zero(n, n);
  for_each_whole_row(source, store::matrix_q, [&](Index row, auto columns, auto values) {
    for (std::size_t k = 0; k < columns.size(); ++k) q(columns[k], row) = values[k];
  });
  q.triangularView<Eigen::StrictlyUpper>().setZero();
  const double largest = q.cwiseAbs().maxCoeff();
  const double scale = largest > 0 ? largest : 1;
  q /= scale;
  const Eigen::Tridiagonalization<Eigen::MatrixXd> reduced(q);
  const Eigen::VectorXd diagonal = reduced.diagonal();
  const Eigen::VectorXd subdiagonal = reduced.subDiagonal();
  std::vector<double> values =
      eigenvalues_of_tridiagonal({diagonal.begin(), diagonal.end()}, {subdiagonal.begin(), subdiagonal.end()});
  for (double& value : values) value *= scale;
  return values;
}

std::vector<double> eigenvalues_of_tridiagonal(const std::vector<double>& diagonal,
                                               const std::vector<double>& subdiagonal) {
  const Index size = std::ssize(diagonal);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal.data(), size),
                                Eigen::VectorXd::Map(subdiagonal.data(), size - 1), Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success) throw ResourceError("the QR iteration for the eigenvalues did not converge");
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace qpforge::detail::verify
