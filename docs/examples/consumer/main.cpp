#include <iostream>
#include <qpforge/qpforge.hpp>

int main() {
  const qpforge::Instance instance = qpforge::generate({.n = 200, .m = 100, .seed = 7, .eig_max = 1e6});
  const qpforge::Problem& problem = instance.problem;  // Q, p, A and b, in Eigen types

  const Eigen::VectorXd x = qpforge::solve(problem).solution.x;  // Call your own solver here.

  const double error = (x - instance.solution->x).lpNorm<Eigen::Infinity>();
  std::cout << "distance from the optimum: " << error << '\n';
  return error < 1e-9 ? 0 : 1;
}
