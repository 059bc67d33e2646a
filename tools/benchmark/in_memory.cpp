// Times generate() in memory, as in_memory.py does from Python. Arguments: n, and the number of instances.
#include <chrono>
#include <iostream>
#include <string>

#include "qpforge/generate.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: in_memory_benchmark N COUNT");
  const qpforge::Index n = std::stoll(argv[1]);
  const std::uint64_t count = std::stoull(argv[2]);
  qpforge::Index nonzeros = 0;
  const auto start = std::chrono::steady_clock::now();
  for (std::uint64_t seed = 1; seed <= count; ++seed) {
    const qpforge::Instance instance = qpforge::generate({.n = n, .seed = seed});
    nonzeros += instance.problem.Q.nonZeros() + instance.problem.A.nonZeros();
  }
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << R"({"seconds": )" << time.count() << R"(, "nonzeros": )" << nonzeros << "}\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
