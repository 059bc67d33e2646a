#include <fmt/core.h>

#include "model/forecast.hpp"
#include "qpforge/errors.hpp"
#include "qpforge/generate.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge {
namespace {

void require_memory_for(std::string_view what, double bytes) {
  if (bytes < 1e8) return;  // Not worth asking the system.
  if (const double available = available_memory(); bytes > available) {
    throw ResourceError(
        fmt::format("{} needs {} of memory, and {} is free", what, format_bytes(bytes), format_bytes(available)));
  }
}

Forecast affordable_forecast(const Recipe& recipe) {
  const Forecast size = forecast(recipe);
  require_memory_for("this recipe", size.memory_bytes);
  return size;
}

/// Copies blocks, in order, into a matrix and vectors.
class RowCollector {
 public:
  RowCollector(SparseMatrix& matrix, Index rows, Index columns, Index entries) : matrix_(matrix) {
    matrix_.resize(rows, columns);
    matrix_.resizeNonZeros(entries);
  }

  /// To the row that is being built.
  void add_entries(const SparseRows& part) {
    std::ranges::copy(part.columns, matrix_.innerIndexPtr() + entries_);
    std::ranges::copy(part.values, matrix_.valuePtr() + entries_);
    entries_ += part.entries();
  }
  /// Before the rows that they belong to are ended.
  void add_vector(const Numbers& part, Vector& whole) const {
    if (part.empty()) return;
    whole.resize(matrix_.rows());
    std::ranges::copy(part, whole.data() + rows_);
  }
  void end_row() { matrix_.outerIndexPtr()[++rows_] = entries_; }
  void add_rows(const SparseRows& part) {
    for (Index k = 1; k <= part.rows(); ++k) matrix_.outerIndexPtr()[++rows_] = entries_ + part.starts[k];
    add_entries(part);
  }

 private:
  SparseMatrix& matrix_;
  Index rows_ = 0;
  Index entries_ = 0;
};

}  // namespace

struct Generator::State {
  explicit State(const Recipe& recipe) : size(affordable_forecast(recipe)), model(recipe) {}

  /// The stretches of Q or of A, cut down to these rows.
  std::vector<Stretch> stretches_of(bool of_q, Range rows) const {
    const Index whole = of_q ? size.n : size.m;
    if (rows.begin < 0 || rows.end < rows.begin || rows.end > whole) {
      throw InputError(
          fmt::format("rows {} to {} are not within the {} rows of {}", rows.begin, rows.end, whole, of_q ? "Q" : "A"));
    }
    std::vector<Stretch> parts;
    for (Stretch part : model.stretches()) {
      if ((part.kind == Stretch::Kind::variables) != of_q) continue;
      const bool is_dense = part.kind == Stretch::Kind::dense_row;
      if (!is_dense) part.items = {std::max(part.items.begin, rows.begin), std::min(part.items.end, rows.end)};
      if (is_dense ? rows.contains(part.row) : !part.items.empty()) parts.push_back(part);
    }
    return parts;
  }

  Index count(const std::vector<Stretch>& parts, Range rows, double typical_length) {
    // First by the forecast, since counting too many would itself take long.
    const auto require = [&](double entries) {
      require_memory_for("this range of rows", 16 * entries + 64 * static_cast<double>(rows.size()));
    };
    require(typical_length * static_cast<double>(rows.size()));
    Index entries = 0;
    for (const Stretch& part : parts) entries += model.count(part, part.items);
    require(static_cast<double>(entries));
    return entries;
  }

  template <class Use>
  void for_each_block(const Stretch& part, Use use) {
    for (Index first = part.items.begin; first < part.items.end; first += part.block) {
      model.fill(part, {first, std::min(first + part.block, part.items.end)}, block);
      use();
    }
  }

  Forecast size;
  Model model;
  Block block;
};

Generator::Generator(const Recipe& recipe) : state_(std::make_unique<State>(recipe)) {}
Generator::Generator(Generator&&) noexcept = default;
Generator& Generator::operator=(Generator&&) noexcept = default;
Generator::~Generator() = default;

Index Generator::n() const { return state_->size.n; }
Index Generator::m() const { return state_->size.m; }
Index Generator::equalities() const { return state_->model.outline().equalities; }
const std::vector<std::string>& Generator::warnings() const { return state_->model.outline().warnings; }

Claims Generator::claims() const {
  Claims known = state_->model.outline().claims;
  if (known.status == Status::optimal) known.objective = std::numeric_limits<double>::quiet_NaN();
  return known;
}

VariableRows Generator::variables(Range rows) {
  const std::vector<Stretch> parts = state_->stretches_of(true, rows);
  VariableRows out;
  RowCollector collector(out.Q, rows.size(), n(),
                         state_->count(parts, rows, state_->size.nnz_q / static_cast<double>(n())));
  const Block& block = state_->block;
  ExactSum objective;
  for (const Stretch& part : parts) {
    state_->for_each_block(part, [&] {
      for (const auto& [from, to] : {std::pair{&block.p, &out.p},
                                     {&block.lb, &out.lb},
                                     {&block.ub, &out.ub},
                                     {&block.eigenvalues, &out.eigenvalues},
                                     {&block.x, &out.x},
                                     {&block.z, &out.z},
                                     {&block.ray, &out.ray}}) {
        collector.add_vector(*from, *to);
      }
      collector.add_rows(block.matrix);
      objective.add(block.sum);
    });
  }
  out.objective = objective.value();
  return out;
}

ConstraintRows Generator::constraints(Range rows) {
  const std::vector<Stretch> parts = state_->stretches_of(false, rows);
  ConstraintRows out;
  RowCollector collector(out.A, rows.size(), n(),
                         state_->count(parts, rows, state_->size.nnz_a / static_cast<double>(std::max<Index>(m(), 1))));
  Block& block = state_->block;
  const auto add_vectors = [&] {
    collector.add_vector(block.b, out.b);
    collector.add_vector(block.lambda, out.lambda);
    collector.add_vector(block.ray, out.ray);
  };
  for (const Stretch& part : parts) {
    if (part.kind == Stretch::Kind::constraints) {
      state_->for_each_block(part, [&] {
        add_vectors();
        collector.add_rows(block.matrix);
      });
      continue;
    }
    ExactSum product;
    state_->for_each_block(part, [&] {
      collector.add_entries(block.matrix);
      product.add(block.sum);
    });
    state_->model.finish_dense_row(part, product, block);
    add_vectors();
    collector.end_row();
  }
  return out;
}

Instance generate(const Recipe& recipe) {
  Generator generator(recipe);
  VariableRows variables = generator.variables({0, generator.n()});
  ConstraintRows constraints = generator.constraints({0, generator.m()});
  Claims claims = generator.claims();
  if (claims.status == Status::optimal) claims.objective = variables.objective;

  Instance instance{
      .problem = {.p = std::move(variables.p),
                  .b = std::move(constraints.b),
                  .equalities = generator.equalities(),
                  .lb = std::move(variables.lb),
                  .ub = std::move(variables.ub)},
      .solution = Solution{claims, std::move(variables.x), std::move(constraints.lambda), std::move(variables.z),
                           std::move(claims.status == Status::infeasible ? constraints.ray : variables.ray)},
      .eigenvalues = std::move(variables.eigenvalues)};
  // Eigen's sparse matrices have no move constructor.
  instance.problem.Q.swap(variables.Q);
  instance.problem.A.swap(constraints.A);
  return instance;
}

}  // namespace qpforge
