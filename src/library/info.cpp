#include "qpforge/info.hpp"

#include "store/reader.hpp"
#include "store/row_stream.hpp"

namespace qpforge {

Info info(const std::filesystem::path& path) {
  const detail::store::Reader reader(path);
  const detail::store::Description& file = reader.description();
  return {.format_version = file.format_version(),
          .n = file.n,
          .m = file.m,
          .equalities = file.equalities,
          .nnz_q = detail::store::entry_count(reader, detail::store::matrix_q),
          .nnz_a = detail::store::entry_count(reader, detail::store::matrix_a),
          .blocks = file.blocks,
          .claims = file.claims,
          .recipe = file.recipe.empty() ? std::nullopt : std::optional(parse_recipe(reader.config_text()))};
}

}  // namespace qpforge
