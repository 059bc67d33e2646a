#include "verify/instance_source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/lengths.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::verify {
namespace {

class InstanceSource final : public store::Source {
 public:
  InstanceSource(const Problem& problem, const Solution* solution, const Vector* eigenvalues) {
    description_.n = problem.p.size();
    description_.m = problem.b.size();
    description_.equalities = problem.equalities;
    description_.objective_constant = problem.objective_constant;
    add_matrix(store::matrix_q, problem.Q, description_.n, compressed_q_);
    add_matrix(store::matrix_a, problem.A, description_.m, compressed_a_);
    add_vector(store::Dataset::p, problem.p);
    add_vector(store::Dataset::b, problem.b);
    add_unless_empty(store::Dataset::lb, problem.lb);
    add_unless_empty(store::Dataset::ub, problem.ub);
    add_unless_empty(store::Dataset::b_lower, problem.b_lower);
    if (eigenvalues != nullptr) add_unless_empty(store::Dataset::eigenvalues, *eigenvalues);
    if (solution != nullptr) {
      description_.claims = solution->claims;
      add_unless_empty(store::Dataset::x, solution->x);
      add_unless_empty(store::Dataset::lambda, solution->lambda);
      add_unless_empty(store::Dataset::z, solution->z);
      add_unless_empty(store::Dataset::ray, solution->ray);
    }
    store::check_lengths(description_);
  }

  const store::Description& description() const override { return description_; }
  std::string name() const override { return "the instance"; }
  void read(store::Dataset dataset, Index first, std::span<double> part) const override {
    std::copy_n(reals_[dataset] + first, part.size(), part.begin());
  }
  void read(store::Dataset dataset, Index first, std::span<Index> part) const override {
    std::copy_n(integers_[dataset] + first, part.size(), part.begin());
  }

 private:
  void add_vector(store::Dataset dataset, const Vector& vector) {
    reals_[dataset] = vector.data();
    description_.lengths[dataset] = vector.size();
  }

  void add_unless_empty(store::Dataset dataset, const Vector& vector) {
    if (vector.size() > 0) add_vector(dataset, vector);
  }

  void add_matrix(const store::Csr& names, const SparseMatrix& given, Index rows, SparseMatrix& compressed) {
    // An A that was never sized stands for no constraints.
    if (given.rows() != rows || (rows > 0 && given.cols() != description_.n)) {
      throw InputError(fmt::format("{} is {} x {}, but the lengths of p and b call for {} x {}", names.name,
                                   given.rows(), given.cols(), rows, description_.n));
    }
    if (!given.isCompressed()) {
      compressed = given;
      compressed.makeCompressed();
    }
    const SparseMatrix& matrix = given.isCompressed() ? given : compressed;
    reals_[names.data] = matrix.valuePtr();
    integers_[names.indices] = matrix.innerIndexPtr();
    integers_[names.indptr] = matrix.outerIndexPtr();
    description_.lengths[names.data] = description_.lengths[names.indices] = matrix.nonZeros();
    description_.lengths[names.indptr] = rows + 1;
  }

  store::Description description_;
  store::PerDataset<const double*> reals_;
  store::PerDataset<const Index*> integers_;
  SparseMatrix compressed_q_;
  SparseMatrix compressed_a_;
};

}  // namespace

std::unique_ptr<store::Source> source_of(const Instance& instance) {
  return source_of(instance.problem, instance.solution ? &*instance.solution : nullptr, &instance.eigenvalues);
}

std::unique_ptr<store::Source> source_of(const Problem& problem, const Solution* solution, const Vector* eigenvalues) {
  return std::make_unique<InstanceSource>(problem, solution, eigenvalues);
}

}  // namespace qpforge::detail::verify
