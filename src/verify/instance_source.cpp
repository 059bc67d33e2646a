#include "verify/instance_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "qpforge/problem.hpp"
#include "store/lengths.hpp"
#include "store/row_stream.hpp"

namespace qpforge {
namespace {

class InstanceSource final : public Source {
 public:
  explicit InstanceSource(const Instance& instance) {
    const Problem& problem = instance.problem;
    description_.n = problem.p.size();
    description_.m = problem.b.size();
    description_.equalities = problem.equalities;
    add_matrix(matrix_q, problem.Q, description_.n, compressed_q_);
    add_matrix(matrix_a, problem.A, description_.m, compressed_a_);
    add_vector(Dataset::p, problem.p);
    add_vector(Dataset::b, problem.b);
    add_unless_empty(Dataset::lb, problem.lb);
    add_unless_empty(Dataset::ub, problem.ub);
    add_unless_empty(Dataset::eigenvalues, instance.eigenvalues);
    if (const auto& solution = instance.solution) {
      description_.claims = solution->claims;
      add_unless_empty(Dataset::x, solution->x);
      add_unless_empty(Dataset::lambda, solution->lambda);
      add_unless_empty(Dataset::z, solution->z);
      add_unless_empty(Dataset::ray, solution->ray);
    }
    check_lengths(description_);
  }

  const Description& description() const override { return description_; }
  std::string name() const override { return "the instance"; }
  void read(Dataset dataset, Index first, std::span<double> part) const override {
    std::copy_n(reals_[dataset] + first, part.size(), part.begin());
  }
  void read(Dataset dataset, Index first, std::span<Index> part) const override {
    std::copy_n(integers_[dataset] + first, part.size(), part.begin());
  }

 private:
  void add_vector(Dataset dataset, const Vector& vector) {
    reals_[dataset] = vector.data();
    description_.lengths[dataset] = vector.size();
  }

  void add_unless_empty(Dataset dataset, const Vector& vector) {
    if (vector.size() > 0) add_vector(dataset, vector);
  }

  void add_matrix(const Csr& names, const SparseMatrix& given, Index rows, SparseMatrix& compressed) {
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

  Description description_;
  PerDataset<const double*> reals_;
  PerDataset<const Index*> integers_;
  SparseMatrix compressed_q_;
  SparseMatrix compressed_a_;
};

}  // namespace

std::unique_ptr<Source> source_of(const Instance& instance) { return std::make_unique<InstanceSource>(instance); }

}  // namespace qpforge
