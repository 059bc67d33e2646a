#include "qpforge/load.hpp"

#include "store/loading.hpp"
#include "store/reader.hpp"

namespace qpforge {

void caller_allocated::load(const std::filesystem::path& path, Instance& out, ResizeMatrix resize) {
  const detail::store::Reader file(path);
  detail::store::load_problem(file, out.problem, resize);
  out.solution = detail::store::load_solution(file);
  out.eigenvalues = detail::store::load_eigenvalues(file);
  out.blocks = file.description().blocks;
}

Solution load_solution(const std::filesystem::path& path) {
  return detail::store::load_solution(detail::store::Reader(path, detail::store::FileKind::solution))
      .value_or(Solution{});
}

}  // namespace qpforge
