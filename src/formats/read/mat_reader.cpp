#include <algorithm>

#include "formats/read/mat_variables.hpp"
#include "formats/read/readers.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::formats {
namespace {

// A MAT file has no mark at its end, so one that is cut between two variables looks whole.
void refuse_bare_objective(const NamedArrays& arrays) {
  const auto is_objective = [](const NamedArrays::value_type& array) {
    return array.first == "P" || array.first == "q" || array.first == "r" || !is_name_of_part(array.first);
  };
  if (!arrays.contains("P") || !arrays.contains("q") || !std::ranges::all_of(arrays, is_objective)) return;
  throw InputError("it has no variable A, so it may be cut short; if there are no constraints, save an empty A");
}

}  // namespace

Imported read_mat(std::string_view bytes, const std::string& source) {
  return naming_source(source, [&] {
    const NamedArrays arrays = read_mat_variables(bytes);
    refuse_bare_objective(arrays);
    return problem_of(arrays);
  });
}

}  // namespace qpforge::detail::formats
