#include "qpforge/write.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "qpforge/errors.hpp"
#include "store/file_size.hpp"
#include "store/lengths.hpp"
#include "store/writer.hpp"
#include "support/atomic_file.hpp"
#include "support/disk_room.hpp"

namespace qpforge {
namespace {

// The datasets of a file, borrowed from the caller.
struct Contents {
  Description description;
  PerDataset<std::span<const double>> numbers;
  PerDataset<std::span<const Index>> indices;

  void add(Dataset dataset, std::span<const double> part) {
    numbers[dataset] = part;
    description.lengths[dataset] = std::ssize(part);
  }
  void add(Dataset dataset, std::span<const Index> part) {
    indices[dataset] = part;
    description.lengths[dataset] = std::ssize(part);
  }
  void add(Dataset dataset, const Vector& vector) { add(dataset, std::span(vector.data(), vector.size())); }
  void add_unless_empty(Dataset dataset, const Vector& vector) {
    if (vector.size() > 0) add(dataset, vector);
  }

  void add(const SparseMatrix& compressed, Dataset data, Dataset columns, Dataset starts) {
    add(data, std::span(compressed.valuePtr(), compressed.nonZeros()));
    add(columns, std::span(compressed.innerIndexPtr(), compressed.nonZeros()));
    add(starts, std::span(compressed.outerIndexPtr(), compressed.rows() + 1));
  }

  void add(const Solution& solution, bool has_rows) {
    description.claims = solution.claims;
    add_unless_empty(Dataset::x, solution.x);
    add_unless_empty(Dataset::lambda, solution.lambda);
    if (!has_rows && solution.claims.status == Status::optimal) add(Dataset::lambda, solution.lambda);
    add_unless_empty(Dataset::z, solution.z);
    add_unless_empty(Dataset::ray, solution.ray);
  }
};

void write_contents(Contents contents, const std::filesystem::path& path, const WriteOptions& options) {
  Description& description = contents.description;
  const Layout layout = lay_out(description);
  check_size_limit(path, static_cast<double>(layout.file_bytes));
  AtomicFile name(path, options.force);
  check_free_space(name.partial(), static_cast<double>(layout.file_bytes));
  const RawFile file(name.partial(), O_WRONLY | O_CREAT | O_EXCL);
  Writer writer(file, description, layout);
  for (const Dataset dataset : all_datasets) {
    writer.put(dataset, 0, contents.numbers[dataset]);
    writer.put(dataset, 0, contents.indices[dataset]);
  }
  const Writer::Receipt receipt = writer.flush();
  for (const Dataset dataset : all_datasets) {
    if (description.has(dataset)) description.checksums[dataset] = receipt.checksums[dataset];
  }
  const std::string header = lay_out(description).header;
  file.write(0, header.data(), std::ssize(header));
  name.commit();
}

const SparseMatrix& compressed_form(const SparseMatrix& matrix, const char* name, Index n, SparseMatrix& spare) {
  if (matrix.rows() > 0 && matrix.cols() != n) {
    throw InputError(fmt::format("{} has {} columns, but p has {} entries", name, matrix.cols(), n));
  }
  if (matrix.isCompressed()) return matrix;
  spare = matrix;
  spare.makeCompressed();
  return spare;
}

}  // namespace

void write(const Instance& instance, const std::filesystem::path& path, const WriteOptions& options) {
  using enum Dataset;
  const Problem& problem = instance.problem;
  const Index n = problem.p.size();
  Contents contents{
      .description = {
          .n = n, .m = problem.b.size(), .equalities = problem.equalities, .wide_indices = needs_wide_indices(n)}};
  SparseMatrix spare_q;
  SparseMatrix spare_a;
  contents.add(compressed_form(problem.Q, "Q", n, spare_q), q_data, q_indices, q_indptr);
  contents.add(compressed_form(problem.A, "A", n, spare_a), a_data, a_indices, a_indptr);
  contents.add(p, problem.p);
  contents.add(b, problem.b);
  contents.add_unless_empty(lb, problem.lb);
  contents.add_unless_empty(ub, problem.ub);
  contents.add_unless_empty(eigenvalues, instance.eigenvalues);
  if (instance.solution) contents.add(*instance.solution, problem.b.size() > 0);
  check_lengths(contents.description);
  write_contents(contents, path, options);
}

void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options) {
  Contents contents;
  contents.add(solution, solution.lambda.size() > 0);
  write_contents(contents, path, options);
}

}  // namespace qpforge
