#include <limits>

#include "library/in_memory_rows.hpp"
#include "qpforge/plant.hpp"

namespace qpforge {
namespace {

detail::library::AllocateMatrix make_allocator(SparseMatrix& matrix, caller_allocated::ResizeMatrix resize) {
  return [&matrix, resize](Index rows, Index columns, Index entries) {
    resize(matrix, rows, columns, entries);
    return detail::library::MatrixArrays{matrix.valuePtr(), matrix.innerIndexPtr(), matrix.outerIndexPtr()};
  };
}

}  // namespace

struct Generator::State : detail::library::InMemoryRows {
  using InMemoryRows::InMemoryRows;
};

Generator::Generator(const Recipe& recipe) : state_(std::make_unique<State>(recipe)) {}
Generator::Generator(Generator&&) noexcept = default;
Generator& Generator::operator=(Generator&&) noexcept = default;
Generator::~Generator() = default;

Index Generator::n() const { return state_->size().n; }
Index Generator::m() const { return state_->size().m; }
Index Generator::equalities() const { return state_->facts().equalities; }
const Blocks& Generator::blocks() const { return state_->facts().blocks; }
const std::vector<std::string>& Generator::warnings() const { return state_->facts().warnings; }

Claims Generator::claims() const {
  Claims known = state_->facts().claims;
  if (known.status == Status::optimal) known.objective = std::numeric_limits<double>::quiet_NaN();
  return known;
}

void Generator::fill(Range rows, VariableRows& out, caller_allocated::ResizeMatrix resize) {
  state_->fill_variables(rows, make_allocator(out.Q, resize), out);
}

void Generator::fill(Range rows, ConstraintRows& out, caller_allocated::ResizeMatrix resize) {
  state_->fill_constraints(rows, make_allocator(out.A, resize), out);
}

void caller_allocated::generate(const Recipe& recipe, Instance& out, ResizeMatrix resize) {
  Movement unused;
  generate(recipe, out, unused, resize);
}

void caller_allocated::generate(const Recipe& recipe, Instance& out, Movement& moved, ResizeMatrix resize) {
  detail::library::InMemoryRows rows(recipe);
  moved = rows.facts().moved.value_or(Movement{});
  Problem& problem = out.problem;
  VariableRows variables;
  ConstraintRows constraints;
  rows.fill_variables({0, rows.size().n}, make_allocator(problem.Q, resize), variables);
  rows.fill_constraints({0, rows.size().m}, make_allocator(problem.A, resize), constraints);
  problem.p = std::move(variables.p);
  problem.b = std::move(constraints.b);
  problem.equalities = rows.facts().equalities;
  problem.lb = std::move(variables.lb);
  problem.ub = std::move(variables.ub);
  problem.b_lower = std::move(constraints.b_lower);
  problem.objective_constant = variables.objective_constant;
  out.blocks = rows.facts().blocks;
  out.names = rows.facts().names;
  out.warnings = rows.facts().warnings;
  out.eigenvalues = std::move(variables.eigenvalues);

  Claims claims = rows.facts().claims;
  if (claims.status == Status::optimal) claims.objective = variables.objective;
  out.solution = Solution{claims, std::move(variables.x), std::move(constraints.lambda), std::move(variables.z),
                          std::move(claims.status == Status::infeasible ? constraints.ray : variables.ray)};
}

}  // namespace qpforge
