// Times the library in memory: whole instances, as in_memory.py does from Python, or rows from a Generator.
#include <chrono>
#include <iostream>
#include <string>

#include "qpforge/generate.hpp"

namespace {

using qpforge::Index;

Index nonzeros_of_instances(Index n, Index count) {
  Index nonzeros = 0;
  for (Index seed = 1; seed <= count; ++seed) {
    const qpforge::Instance instance = qpforge::generate({.n = n, .seed = static_cast<std::uint64_t>(seed)});
    nonzeros += instance.problem.Q.nonZeros() + instance.problem.A.nonZeros();
  }
  return nonzeros;
}

/// Generates `count` rows from the middle of Q and half as many from the middle of A, and counts their nonzeros.
Index nonzeros_of_rows(Index n, Index count) {
  qpforge::Generator generator({.n = n});
  const qpforge::VariableRows variables = generator.variables({n / 2, n / 2 + count});
  const qpforge::ConstraintRows constraints = generator.constraints({n / 4, n / 4 + count / 2});
  return variables.Q.nonZeros() + constraints.A.nonZeros();
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string kind = argc == 4 ? argv[1] : "";
  if (kind != "instances" && kind != "rows")
    throw std::invalid_argument("usage: in_memory_benchmark instances|rows N COUNT");
  const Index n = std::stoll(argv[2]);
  const Index count = std::stoll(argv[3]);
  const auto start = std::chrono::steady_clock::now();
  const Index nonzeros = kind == "rows" ? nonzeros_of_rows(n, count) : nonzeros_of_instances(n, count);
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << R"({"seconds": )" << time.count() << R"(, "nonzeros": )" << nonzeros << "}\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
