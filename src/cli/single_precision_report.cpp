#include "cli/single_precision_report.hpp"

#include <nlohmann/json.hpp>

namespace qpforge::detail::cli {
namespace {

std::string cast_text(const Cast& cast) {
  return cast.first_inexact ? "not exact, first in " + *cast.first_inexact : "exact";
}

Json cast_as_json(const Cast& cast) { return {{"exact", cast.exact}, {"first_inexact", or_null(cast.first_inexact)}}; }

}  // namespace

std::string single_precision_text(const SinglePrecision& found) {
  return "data " + cast_text(found.data) + (found.answer ? "; answer " + cast_text(*found.answer) : "");
}

Json single_precision_as_json(const std::optional<SinglePrecision>& found) {
  if (!found) return nullptr;
  return {{"data", cast_as_json(found->data)}, {"answer", found->answer ? cast_as_json(*found->answer) : Json()}};
}

}  // namespace qpforge::detail::cli
