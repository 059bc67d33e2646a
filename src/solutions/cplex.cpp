#include <array>

#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/number.hpp"

// Reads CPLEX's XML. It keeps all its data in attributes, so the file is read as a flat series of tags.
namespace qpforge::detail::solutions {
namespace {

/// Reads the text between the next '<' and its '>'.
void read_tag(std::streambuf& bytes, std::string& tag) {
  constexpr std::size_t longest_tag = 1 << 20;
  const auto next = [&] {
    const int c = bytes.sbumpc();
    if (c == std::streambuf::traits_type::eof()) throw ParseError("the file is cut short: it has no </CPLEXSolution>");
    return static_cast<char>(c);
  };
  while (next() != '<') continue;
  tag.clear();
  char quote = 0;
  for (char c = next(); c != '>' || quote != 0 || (tag.starts_with("!--") && !tag.ends_with("--")); c = next()) {
    if ((c == '"' || c == '\'') && !tag.starts_with("!--")) quote = quote == 0 ? c : quote == c ? '\0' : quote;
    tag += c == '\n' || c == '\r' || c == '\t' ? ' ' : c;
    if (tag.size() > longest_tag) throw ParseError("a tag is longer than 1 MiB");
  }
}

/// The value of an attribute as it is written, or nothing if `attributes` lacks it.
std::string_view find_attribute(std::string_view attributes, std::string_view wanted) {
  for (std::size_t equals = 0; (equals = attributes.find('=')) != std::string_view::npos;) {
    const std::string_view key = text::trim(attributes.substr(0, equals));
    attributes = text::trim_front(attributes.substr(equals + 1));
    const bool is_quoted = attributes.starts_with('"') || attributes.starts_with('\'');
    const std::size_t end = is_quoted ? attributes.find(attributes[0], 1) : std::string_view::npos;
    if (end == std::string_view::npos) throw ParseError("the attribute " + text::excerpt(key) + " has no quotes");
    if (key == wanted) return attributes.substr(1, end - 1);
    attributes.remove_prefix(end + 1);
  }
  return {};
}

std::string decode_entities(std::string_view written) {
  static constexpr std::array<std::pair<std::string_view, char>, 5> entities{
      {{"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}}};
  std::string plain;
  while (!written.empty()) {
    const auto starts = [&](const auto& entity) { return written.starts_with(entity.first); };
    const auto* found = written[0] == '&' ? std::ranges::find_if(entities, starts) : entities.end();
    plain += found == entities.end() ? written[0] : found->second;
    written.remove_prefix(found == entities.end() ? 1 : found->first.size());
  }
  return plain;
}

void read_element(std::string_view element, std::string_view attributes, AnswerBuilder& answer) {
  const auto get = [&](std::string_view key) { return find_attribute(attributes, key); };
  if (element == "header") {
    answer.status = get("solutionStatusString");
    answer.facts.objective = text::parse_real(get("objectiveValue"));
  }
  if (element != "variable" && element != "constraint") return;
  // A model that was built in memory may have no names.
  const std::string name = decode_entities(get("name"));
  const std::optional<Index> index = text::parse_integer(get("index"));
  if (name.empty() && !index) throw ParseError("a <" + std::string(element) + "> has neither a name nor an index");
  const Index position = index.value_or(-1);
  if (element == "variable") {
    answer.add_variable(name.empty() ? position : answer.find_variable(name, position), get("value"),
                        get("reducedCost"));
  } else if (const std::string_view dual = get("dual"); !dual.empty()) {
    answer.row_duals.set(name.empty() ? position : answer.find_row(name, position), answer.parse_entry(dual));
  }
}

}  // namespace

SolverAnswer read_cplex(std::istream& bytes, AnswerBuilder& answer) {
  Zeros zeros = Zeros::listed;
  for (std::string tag;;) {
    read_tag(*bytes.rdbuf(), tag);
    std::string_view attributes = tag;
    const std::string_view element = take_first_word(attributes);
    if (element == "/CPLEXSolution") return answer.finish(zeros);
    if (element == "header" && find_attribute(attributes, "writeLevel") == "3") zeros = Zeros::left_out;
    answer.has_point |= element == "variables";
    read_element(element, attributes, answer);
  }
}

}  // namespace qpforge::detail::solutions
