#include "qpforge/load.hpp"

#include "formats/import.hpp"
#include "store/loading.hpp"

namespace qpforge {

void caller_allocated::load(const std::filesystem::path& path, Instance& out, ResizeMatrix resize) {
  const detail::formats::OpenedProblem opened = detail::formats::open_problem(path);
  const detail::store::Source& file = *opened.source;
  detail::store::load_problem(file, out.problem, resize);
  out.solution = detail::store::load_solution(file);
  out.eigenvalues = detail::store::load_eigenvalues(file);
  out.blocks = file.description().blocks;
  out.warnings = opened.warnings;
  out.names = file.names();
}

Solution load_solution(const std::filesystem::path& path) {
  return detail::store::load_solution(*detail::formats::open_solution(path)).value_or(Solution{});
}

}  // namespace qpforge
