#include "verify/instance_source.hpp"

#include <fmt/format.h>

#include "store/lengths.hpp"
#include "store/memory_source.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::verify {
namespace {

void add_unless_empty(store::MemorySource& source, store::Dataset dataset, const Vector& vector) {
  if (vector.size() > 0) source.add(dataset, vector.data(), vector.size());
}

void add_solution(store::MemorySource& source, const Solution& solution) {
  add_unless_empty(source, store::Dataset::x, solution.x);
  add_unless_empty(source, store::Dataset::lambda, solution.lambda);
  add_unless_empty(source, store::Dataset::z, solution.z);
  add_unless_empty(source, store::Dataset::ray, solution.ray);
}

class InstanceSource final : public store::MemorySource {
 public:
  InstanceSource(const std::string& name, const Problem& problem, const Solution* solution, const Blocks& blocks,
                 const Names* names)
      : MemorySource(name, {.equalities = problem.equalities,
                            .objective_constant = problem.objective_constant,
                            .blocks = blocks,
                            .claims = solution != nullptr ? std::optional(solution->claims) : std::nullopt}),
        names_(names) {
    add(store::Dataset::p, problem.p.data(), problem.p.size());
    add(store::Dataset::b, problem.b.data(), problem.b.size());
    add_matrix(store::matrix_q, problem.Q, problem.p.size(), compressed_q_);
    add_matrix(store::matrix_a, problem.A, problem.b.size(), compressed_a_);
    add_unless_empty(*this, store::Dataset::lb, problem.lb);
    add_unless_empty(*this, store::Dataset::ub, problem.ub);
    add_unless_empty(*this, store::Dataset::b_lower, problem.b_lower);
    if (solution != nullptr) add_solution(*this, *solution);
  }

  Names names() const override { return names_ != nullptr ? *names_ : Names{}; }

 private:
  void add_matrix(const store::Csr& names, const SparseMatrix& given, Index rows, SparseMatrix& compressed) {
    // An A that was never sized stands for no constraints.
    if (given.rows() != rows || (rows > 0 && given.cols() != description().n)) {
      throw InputError(fmt::format("{} is {} x {}, but the lengths of p and b call for {} x {}", names.name,
                                   given.rows(), given.cols(), rows, description().n));
    }
    if (!given.isCompressed()) {
      compressed = given;
      compressed.makeCompressed();
    }
    const SparseMatrix& matrix = given.isCompressed() ? given : compressed;
    add(names.data, matrix.valuePtr(), matrix.nonZeros());
    add(names.indices, matrix.innerIndexPtr(), matrix.nonZeros());
    add(names.indptr, matrix.outerIndexPtr(), rows + 1);
  }

  const Names* names_;
  SparseMatrix compressed_q_;
  SparseMatrix compressed_a_;
};

}  // namespace

std::unique_ptr<store::Source> source_of(const Instance& instance) {
  auto source = std::make_unique<InstanceSource>("the instance", instance.problem,
                                                 instance.solution ? &*instance.solution : nullptr, instance.blocks,
                                                 &instance.names);
  add_unless_empty(*source, store::Dataset::eigenvalues, instance.eigenvalues);
  store::check_lengths(source->description());
  return source;
}

std::unique_ptr<store::Source> source_of(const Problem& problem, const Solution* solution, const std::string& name) {
  auto source = std::make_unique<InstanceSource>(name, problem, solution, Blocks{}, nullptr);
  store::check_lengths(source->description());
  return source;
}

std::unique_ptr<store::Source> source_of(const Problem& problem, const Names& names) {
  auto source = std::make_unique<InstanceSource>("the instance", problem, nullptr, Blocks{}, &names);
  store::check_lengths(source->description());
  return source;
}

std::unique_ptr<store::Source> source_of(const Solution& solution) {
  auto source = std::make_unique<store::MemorySource>("the answer", store::Description{.claims = solution.claims});
  add_solution(*source, solution);
  return source;
}

}  // namespace qpforge::detail::verify
