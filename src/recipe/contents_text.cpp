#include "recipe/contents_text.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "qpforge/problem.hpp"

namespace qpforge::detail::recipe {
namespace {

/// Hashes several arrays in turn: the hash so far seeds that of the next array.
struct ChainedHash {
  template <class T>
  void add(const T* entries, std::size_t count) {
    value = XXH64(entries, count * sizeof(T), value + 1);
  }
  void add(const std::string& text) { add(text.data(), text.size()); }
  void add(const Block& block) {
    add(block.name);
    for (const Axis& axis : block.axes) add(fmt::format("{}={}", axis.name, axis.size));
  }
  void add(const Vector& vector) { add(vector.data(), vector.size()); }
  void add(const SparseMatrix& matrix) {
    add(matrix.outerIndexPtr(), matrix.rows() + 1);
    add(matrix.innerIndexPtr(), matrix.nonZeros());
    add(matrix.valuePtr(), matrix.nonZeros());
  }

  std::uint64_t value = 0;
};

}  // namespace

std::string contents_text(const Instance& instance) {
  const Problem& problem = instance.problem;
  ChainedHash hash;
  for (const SparseMatrix* matrix : {&problem.Q, &problem.A}) hash.add(*matrix);
  for (const Vector* vector : {&problem.p, &problem.b, &problem.b_lower, &problem.lb, &problem.ub}) hash.add(*vector);
  // Names and blocks count too, since the twin's file stores them.
  const Names& names = instance.names;
  for (const std::string* name : {&names.problem, &names.objective}) hash.add(*name);
  for (const auto* list : {&names.variables, &names.rows}) {
    for (const std::string& name : *list) hash.add(name);
  }
  for (const auto* list : {&instance.blocks.variables, &instance.blocks.rows}) {
    for (const Block& block : *list) hash.add(block);
  }
  hash.add(&problem.equalities, 1);
  hash.add(&problem.objective_constant, 1);
  return fmt::format("<{} variables, {} rows, hash {:016x}>", problem.p.size(), problem.b.size(), hash.value);
}

std::string contents_text(const Solution& answer) {
  ChainedHash hash;
  for (const Vector* vector : {&answer.x, &answer.lambda}) hash.add(*vector);
  return fmt::format("<{} numbers, hash {:016x}>", answer.x.size() + answer.lambda.size(), hash.value);
}

}  // namespace qpforge::detail::recipe
