#include "formats/qps_syntax.hpp"

#include <algorithm>

#include "text/lines.hpp"

namespace qpforge::detail::formats {

void QpsComments::take(std::string_view comment) {
  if (comment.starts_with(blank_comment)) blank_ = comment.back();
  if (comment.starts_with(renamed_comment)) renamed_.emplace(comment.substr(renamed_comment.size()));
  if (comment.starts_with("*SENSE:")) asks_for_maximum_ = text::lower_case(comment).ends_with(":maximize");
}

void QpsComments::restore(std::string& name) const {
  if (renamed_.contains(name) && !keyword_inside(name).empty()) {
    name = std::string(keyword_inside(name));
  } else if (blank_ != ' ') {
    std::ranges::replace(name, blank_, ' ');
  }
}

const QpsKeyword* section_started_by(std::string_view line, const Words& words) {
  using enum QpsSection;
  static constexpr std::array<QpsKeyword, 24> keywords{{
      {"name", name, true},
      {"objsense", sense, true},
      {"objsens", sense, true},
      {"objname", objective_name, true},
      {"rows", rows},
      {"columns", columns},
      {"rhs", rhs},
      {"ranges", ranges},
      {"bounds", bounds},
      {"quadobj", triangle},
      {"quads", triangle},
      {"hessian", triangle},
      {"qsection", triangle, true},
      {"qmatrix", matrix},
      {"endata", end},
      {"qcmatrix", refused, true, "quadratic constraints",
       "; if this one only states the objective, as SCIP writes a QP, have SCIP write a .lp file and give that"},
      {"csection", refused, true, "conic constraints"},
      {"sos", refused, false, "special ordered sets (SOS)"},
      {"sets", refused, false, "special ordered sets (SOS)"},
      {"indicators", refused, false, "indicator constraints"},
      {"gencons", refused, false, "general constraints"},
      {"pwlobj", refused, false, "piecewise linear objectives"},
      {"lazycons", refused, false, "lazy constraints"},
      {"usercuts", refused, false, "cuts for integer variables"},
  }};
  // No line of data has one word, so such a keyword may be indented. Data may start in the first column too.
  if (words.size() > 1 && words[0].data() != line.data()) return nullptr;
  const auto* found = std::ranges::find(keywords, text::lower_case(words[0]), &QpsKeyword::word);
  return found != keywords.end() && (words.size() == 1 || found->has_arguments) ? found : nullptr;
}

bool is_qps_name(std::string_view name) {
  return !name.empty() && text::trim(name) == name && name.find('\t') == std::string_view::npos;
}

bool is_mps_keyword(std::string_view name, bool is_variable) {
  static constexpr std::array<std::string_view, 5> sections{"name", "objsense", "qsection", "qcmatrix", "csection"};
  if (name == "'MARKER'" || name == "+" || name == "-") return true;
  return is_variable && name.size() <= 8 && std::ranges::count(sections, text::lower_case(name)) > 0;
}

std::string_view keyword_inside(std::string_view name) {
  name.remove_prefix(std::min(name.find_first_not_of('_'), name.size()));
  name = name.substr(0, name.find_last_not_of('_') + 1);
  return is_mps_keyword(name, true) ? name : std::string_view();
}

std::optional<Words> fields_with_blanks(std::string_view line) {
  // Most lines of the free format have a word in one of the first two gaps.
  const auto is_filled = [&](std::size_t k) { return k < line.size() && line[k] != ' '; };
  if (is_filled(3) || is_filled(12) || std::ssize(line) > fixed_columns.back().end) return std::nullopt;
  const auto part = [&](Index begin, Index end) { return line.substr(std::min(begin, std::ssize(line)), end - begin); };
  Words fields;
  Index done = 0;
  for (const Range& field : fixed_columns) {
    if (part(done, field.begin).find_first_not_of(' ') != std::string_view::npos) return std::nullopt;
    fields.add(text::trim(part(field.begin, field.end)));
    done = field.end;
  }
  const auto has_blank = [&](std::size_t k) { return fields[k].find(' ') != std::string_view::npos; };
  const bool differs = has_blank(1) || has_blank(2) || has_blank(4);
  const bool has_tab = line.find('\t') != std::string_view::npos;
  return differs && !has_blank(3) && !has_blank(5) && !has_tab ? std::optional(fields) : std::nullopt;
}

}  // namespace qpforge::detail::formats
