#include "formats/qps_cards.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/name_index.hpp"
#include "formats/qps_syntax.hpp"
#include "store/name_text.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {
namespace {

bool is_qps_name(const std::string& name) {
  return !name.empty() && text::trim(name) == name && name.find('\t') == std::string::npos;
}

/// The first name that is repeated, or that a line cannot hold.
std::optional<std::string> unfit_name(const std::vector<std::string>& names) {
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
    const std::optional<std::string> unfit = unfit_name(*list);
    if (!unfit) continue;
    warnings.push_back(
        fmt::format("the {} are numbered and not named, since QPS cannot hold the name {}: it is "
                    "repeated, empty, padded or has a tab",
                    kind, in_quotes(*unfit)));
    list->clear();
  }
  const std::string& objective = names_.objective;
  const bool is_taken = names_.rows.empty()
                            ? objective.starts_with('c') && objective.size() > 1 && text::is_digit(objective[1])
                            : std::ranges::count(names_.rows, objective) > 0;
  if (is_taken || !is_qps_name(objective)) names_.objective = unused("obj");
  has_blanks_ = any_name([](const std::string& name) { return name.find(' ') != std::string::npos; });
  are_short_ = std::max(sizes.n, sizes.m) <= 10'000'000 &&
               !any_name([](const std::string& name) { return std::ssize(name) > fixed_columns[1].size(); });
}

std::string QpsNames::unused(std::string name) const {
  while (any_name([&](const std::string& other) { return other == name; })) name += '_';
  return name;
}

std::optional<char> QpsNames::replace_blanks() {
  if (!has_blanks_) return std::nullopt;
  for (const char stand_in : std::string_view("_~^|@!?;`")) {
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

void QpsCards::card(std::string_view kind, std::string_view first, std::string_view second,
                    std::optional<double> value) {
  std::array<char, 32> digits{};
  std::string_view number;
  if (value) number = {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), *value).ptr};
  std::string shorter;
  if (const std::size_t zero = number.starts_with('-') ? 1 : 0; fixed_ && number.substr(zero).starts_with("0.")) {
    number = shorter = std::string(number).erase(zero, 1);
  }
  line_.clear();
  const std::array fields{kind, first, second, number};
  for (std::size_t k = 0; k < fields.size(); ++k) {
    if (fields[k].empty()) continue;
    has_overflowed_ = has_overflowed_ || (fixed_ && std::ssize(fields[k]) > fixed_columns[k].size());
    line_.resize(fixed_ ? fixed_columns[k].begin : std::ssize(line_) + 1, ' ');
    line_ += fields[k];
  }
  out_.line(line_);
}

}  // namespace qpforge::detail::formats
