#include "store/name_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "qpforge/errors.hpp"
#include "support/printable.hpp"

namespace qpforge::detail::store {

void check_names(const Names& names, Index n, Index m) {
  const auto check_name = [](const std::string& name) {
    if (name.find_first_of(std::string_view("\r\n\0", 3)) == std::string::npos) return;
    throw InputError(fmt::format("the name '{}' has a line break or a zero byte", support::printable(name)));
  };
  const auto check_list = [&](const char* kind, const std::vector<std::string>& list, Index count) {
    if (!list.empty() && std::ssize(list) != count) {
      throw InputError(fmt::format("names.{0} has {1} entries, but there are {2} {0}", kind, list.size(), count));
    }
    std::ranges::for_each(list, check_name);
  };
  check_name(names.problem);
  check_name(names.objective);
  check_list("variables", names.variables, n);
  check_list("rows", names.rows, m);
}

std::string name_text(const Names& names, Index n, Index m) {
  if (names.empty()) return "";
  check_names(names, n, m);
  std::string text = names.problem + '\n' + names.objective + '\n';
  for (const auto& [list, count] : {std::pair{&names.variables, n}, {&names.rows, m}}) {
    if (list->empty()) text.append(count, '\n');
    for (const std::string& name : *list) (text += name) += '\n';
  }
  return text;
}

Names parse_names(std::string_view text, Index n, Index m, const std::string& source) {
  const Index lines = std::ranges::count(text, '\n') + (text.ends_with('\n') ? 0 : 1);
  if (lines != 2 + n + m) {
    throw InputError(fmt::format("{} has {} lines, but the problem, its objective, {} variables and {} rows need {}",
                                 source, lines, n, m, 2 + n + m));
  }
  const auto next_name = [&] {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return std::string(line.substr(0, line.find('\r')));
  };
  const auto next_list = [&](Index count) {
    std::vector<std::string> list(count);
    std::ranges::generate(list, next_name);
    if (std::ranges::all_of(list, [](const std::string& name) { return name.empty(); })) list = {};
    return list;
  };
  Names names;
  names.problem = next_name();
  names.objective = next_name();
  names.variables = next_list(n);
  names.rows = next_list(m);
  return names;
}

}  // namespace qpforge::detail::store
