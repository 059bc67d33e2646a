#include "qpforge/info.hpp"

#include "formats/import.hpp"
#include "store/row_stream.hpp"
#include "verify/single_precision.hpp"

namespace qpforge {

Info info(const std::filesystem::path& path) {
  const auto source = detail::formats::open_problem(path).source;
  const detail::store::Description& file = source->description();
  return {
      .format_version = file.format_version(),
      .n = file.n,
      .m = file.m,
      .equalities = file.equalities,
      .nnz_q = detail::store::entry_count(*source, detail::store::matrix_q),
      .nnz_a = detail::store::entry_count(*source, detail::store::matrix_a),
      .blocks = file.blocks,
      .claims = file.claims,
      .recipe = file.recipe.empty() ? std::nullopt : std::optional(parse_recipe(detail::store::config_text(*source))),
      .single_precision = detail::verify::single_precision_if_quick(*source)};
}

}  // namespace qpforge
