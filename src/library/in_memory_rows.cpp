#include "library/in_memory_rows.hpp"

#include <fmt/format.h>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::library {
namespace {

void require_memory_for(std::string_view what, double bytes) {
  if (bytes < 1e8) return;  // Not worth asking the system.
  if (const double available = support::available_memory(); bytes > available) {
    throw ResourceError(fmt::format("{} needs {} of memory, and {} is free", what, support::format_bytes(bytes),
                                    support::format_bytes(available)));
  }
}

model::Forecast affordable_forecast(const Recipe& recipe) {
  const model::Forecast size = model::forecast(recipe);
  require_memory_for("this recipe", size.memory_bytes);
  return size;
}

/// Copies blocks, in order, into a matrix of the right size and vectors.
class RowCollector {
 public:
  explicit RowCollector(SparseMatrix& matrix) : matrix_(matrix) {}

  /// To the row that is being built.
  void add_entries(const model::SparseRows& part) {
    std::ranges::copy(part.columns, matrix_.innerIndexPtr() + entries_);
    std::ranges::copy(part.values, matrix_.valuePtr() + entries_);
    entries_ += part.entries();
  }
  /// Before the rows that they belong to are ended.
  void add_vector(const support::Numbers& part, Vector& whole) const {
    if (part.empty()) return;
    whole.resize(matrix_.rows());
    std::ranges::copy(part, whole.data() + rows_);
  }
  void end_row() { matrix_.outerIndexPtr()[++rows_] = entries_; }
  void add_rows(const model::SparseRows& part) {
    for (Index k = 1; k <= part.rows(); ++k) matrix_.outerIndexPtr()[++rows_] = entries_ + part.starts[k];
    add_entries(part);
  }

 private:
  SparseMatrix& matrix_;
  Index rows_ = 0;
  Index entries_ = 0;
};

}  // namespace

InMemoryRows::InMemoryRows(const Recipe& recipe) : size_(affordable_forecast(recipe)), model_(recipe) {}

std::vector<model::Stretch> InMemoryRows::stretches_of(bool of_q, Range rows) const {
  const Index whole = of_q ? size_.n : size_.m;
  if (rows.begin < 0 || rows.end < rows.begin || rows.end > whole) {
    throw InputError(
        fmt::format("rows {} to {} are not within the {} rows of {}", rows.begin, rows.end, whole, of_q ? "Q" : "A"));
  }
  std::vector<model::Stretch> parts;
  for (model::Stretch part : model_.stretches()) {
    if ((part.kind == model::Stretch::Kind::variables) != of_q) continue;
    const bool is_dense = part.kind == model::Stretch::Kind::dense_row;
    if (!is_dense) part.items = {std::max(part.items.begin, rows.begin), std::min(part.items.end, rows.end)};
    if (is_dense ? rows.contains(part.row) : !part.items.empty()) parts.push_back(part);
  }
  return parts;
}

Index InMemoryRows::count(const std::vector<model::Stretch>& parts, Range rows, double typical_length) {
  // First by the forecast, since counting too many would itself take long.
  const auto require = [&](double entries) {
    require_memory_for("this range of rows", 16 * entries + 64 * static_cast<double>(rows.size()));
  };
  require(typical_length * static_cast<double>(rows.size()));
  Index entries = 0;
  for (const model::Stretch& part : parts) entries += model_.count(part, part.items);
  require(static_cast<double>(entries));
  return entries;
}

template <class Use>
void InMemoryRows::for_each_block(const model::Stretch& part, Use use) {
  for (Index first = part.items.begin; first < part.items.end; first += part.block) {
    model_.fill(part, {first, std::min(first + part.block, part.items.end)}, block_);
    use();
  }
}

void InMemoryRows::variables(Range rows, SparseMatrix& Q, VariableRows& out, ResizeMatrix resize) {
  const std::vector<model::Stretch> parts = stretches_of(true, rows);
  resize(Q, rows.size(), size_.n, count(parts, rows, size_.nnz_q / static_cast<double>(size_.n)));
  RowCollector collector(Q);
  support::ExactSum objective;
  for (const model::Stretch& part : parts) {
    for_each_block(part, [&] {
      for (const auto& [from, to] : {std::pair{&block_.p, &out.p},
                                     {&block_.lb, &out.lb},
                                     {&block_.ub, &out.ub},
                                     {&block_.eigenvalues, &out.eigenvalues},
                                     {&block_.x, &out.x},
                                     {&block_.z, &out.z},
                                     {&block_.ray, &out.ray}}) {
        collector.add_vector(*from, *to);
      }
      collector.add_rows(block_.matrix);
      objective.add(block_.sum);
    });
  }
  out.objective = objective.value();
}

void InMemoryRows::constraints(Range rows, SparseMatrix& A, ConstraintRows& out, ResizeMatrix resize) {
  const std::vector<model::Stretch> parts = stretches_of(false, rows);
  resize(A, rows.size(), size_.n, count(parts, rows, size_.nnz_a / static_cast<double>(std::max<Index>(size_.m, 1))));
  RowCollector collector(A);
  const auto add_vectors = [&] {
    collector.add_vector(block_.b, out.b);
    collector.add_vector(block_.lambda, out.lambda);
    collector.add_vector(block_.ray, out.ray);
  };
  for (const model::Stretch& part : parts) {
    if (part.kind == model::Stretch::Kind::constraints) {
      for_each_block(part, [&] {
        add_vectors();
        collector.add_rows(block_.matrix);
      });
      continue;
    }
    support::ExactSum product;
    for_each_block(part, [&] {
      collector.add_entries(block_.matrix);
      product.add(block_.sum);
    });
    model_.finish_dense_row(part, product, block_);
    add_vectors();
    collector.end_row();
  }
}

}  // namespace qpforge::detail::library
