#include "formats/write/qps_names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/name_index.hpp"
#include "formats/qps_syntax.hpp"
#include "store/name_text.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {
namespace {

/// The first name that is repeated, or that a line cannot hold.
std::optional<std::string> find_unfit_name(const std::vector<std::string>& names) {
  NameIndex seen;
  const auto found =
      std::ranges::find_if(names, [&](const auto& name) { return !is_qps_name(name) || !seen.add(name); });
  return found == names.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

template <class Test>
bool QpsNames::any_name(Test test) const {
  return test(names_.objective) || std::ranges::any_of(names_.variables, test) ||
         std::ranges::any_of(names_.rows, test);
}

QpsNames::QpsNames(const store::Source& source) : names_(source.names()) {
  const store::Description& sizes = source.description();
  store::check_names(names_, sizes.n, sizes.m);
  for (const auto& [kind, list] : {std::pair{"variables", &names_.variables}, {"rows", &names_.rows}}) {
    const std::optional<std::string> unfit = find_unfit_name(*list);
    if (!unfit) continue;
    warnings.push_back(
        fmt::format("the {} are numbered and not named, since QPS cannot hold the name {}: it is "
                    "repeated, empty, padded or has a tab",
                    kind, quote_word(*unfit)));
    list->clear();
  }
  const std::string& objective = names_.objective;
  const bool is_taken = names_.rows.empty()
                            ? objective.starts_with('c') && objective.size() > 1 && text::is_digit(objective[1])
                            : std::ranges::count(names_.rows, objective) > 0;
  if (is_taken || !is_qps_name(objective)) names_.objective = make_unique_name("obj");
  rename_keywords();
  // The sets need names of their own, since readers tell by the name whether a line has a set.
  right_sides_ = make_unique_name("rhs");
  ranges_ = make_unique_name("rng");
  bounds_ = make_unique_name("bnd");
  longest_ = std::max({names_.objective.size(), right_sides_.size(), ranges_.size(), bounds_.size()});
  for (const auto* list : {&names_.variables, &names_.rows}) {
    for (const std::string& name : *list) longest_ = std::max(longest_, name.size());
  }
  warn_of_unreadable_names();
  has_blanks_ = any_name([](const std::string& name) { return name.find(' ') != std::string::npos; });
  are_short_ = std::max(sizes.n, sizes.m) <= 10'000'000 && static_cast<Index>(longest_) <= fixed_columns[1].size();
}

std::string QpsNames::make_unique_name(std::string name) const {
  while (any_name([&](const std::string& other) { return other == name; })) name += '_';
  return name;
}

std::optional<char> QpsNames::replace_blanks() {
  if (!has_blanks_) return std::nullopt;
  for (const char stand_in : stand_ins_for_a_blank) {
    const auto has_it = [&](const std::string& name) { return name.find(stand_in) != std::string::npos; };
    if (any_name(has_it)) continue;
    const auto replace = [&](std::string& name) { std::ranges::replace(name, ' ', stand_in); };
    replace(names_.objective);
    std::ranges::for_each(names_.variables, replace);
    std::ranges::for_each(names_.rows, replace);
    warnings.push_back(
        fmt::format("blanks in names are written as '{}', since a name or a number is too long for the "
                    "fixed format; qpforge restores them, and other readers do not",
                    stand_in));
    return stand_in;
  }
  throw InputError("QPS cannot hold these names: they have blanks, and every character that could stand for one");
}

void QpsNames::rename_keywords() {
  std::string first;
  const auto rename = [&](std::string& name, bool is_variable) {
    if (!is_mps_keyword(name, is_variable)) return;
    if (first.empty()) first = name;
    name = make_unique_name(name == "'MARKER'" ? '_' + name : name + '_');  // Clp looks only at the start of that word.
    renamed_.push_back(name);
  };
  for (std::string& name : names_.variables) rename(name, true);
  for (std::string& name : names_.rows) rename(name, false);
  rename(names_.objective, false);
  if (renamed_.empty()) return;
  warnings.push_back(
      fmt::format("names that HiGHS, Clp or SCIP would take for a keyword are renamed: {}; {} is written as {}",
                  renamed_.size(), quote_word(first), quote_word(renamed_[0])));
}

void QpsNames::warn_of_unreadable_names() {
  constexpr std::size_t longest_for_clp = 159;
  if (longest_ > longest_for_clp) {
    warnings.push_back(
        fmt::format("a name has {} characters, and Clp has room for only {}", longest_, longest_for_clp));
  }
  const auto dollar = std::ranges::find(names_.variables, '$', [](const std::string& name) { return name[0]; });
  if (dollar != names_.variables.end())
    warnings.push_back(fmt::format("SCIP takes the variable {} for the start of a comment", quote_word(*dollar)));
}

}  // namespace qpforge::detail::formats
