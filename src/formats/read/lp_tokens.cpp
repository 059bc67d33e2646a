#include "formats/read/lp_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "formats/words.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {
namespace {

constexpr bool is_lp_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
constexpr bool is_lp_relation(char c) { return c == '<' || c == '>' || c == '='; }
constexpr bool is_lp_operator(char c) { return c == '+' || c == '-' || c == '*' || c == '[' || c == ']'; }
constexpr bool ends_lp_name(char c) { return is_lp_blank(c) || is_lp_relation(c) || c == ':' || c == '^'; }

/// Returns 0 if no number starts the text. "2e1" is a number, but in "2e" and "2e+x" a name follows the 2.
std::size_t lp_number_length(std::string_view text) {
  const auto at = [&](std::size_t k) { return k < text.size() ? text[k] : ' '; };
  const auto after_digits = [&](std::size_t k) {
    while (text::is_digit(at(k))) ++k;
    return k;
  };
  if (!text::is_digit(at(at(0) == '.' ? 1 : 0))) return 0;
  std::size_t end = after_digits(0);
  if (at(end) == '.') end = after_digits(end + 1);
  const std::size_t exponent = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
  return (at(end) == 'e' || at(end) == 'E') && text::is_digit(at(exponent)) ? after_digits(exponent) : end;
}

/// The length of the subscript that starts the text, as "[1,-2]" or "(a-b)", or 0 if no bracket closes it.
std::size_t lp_subscript_length(std::string_view text) {
  constexpr std::size_t longest = 255;  // This is CPLEX's limit on the length of a name.
  if (text[0] != '[' && text[0] != '(') return 0;
  const char closing = text[0] == '[' ? ']' : ')';
  Index depth = 0;
  for (std::size_t k = 0; k < std::min(text.size(), longest) && !is_lp_blank(text[k]); ++k) {
    depth += text[k] == text[0] ? 1 : text[k] == closing ? -1 : 0;
    if (depth == 0) return k + 1;
  }
  return 0;
}

}  // namespace

bool LpToken::spells(std::string_view word) const {
  const auto same = [](char mine, char lower) { return (mine >= 'A' && mine <= 'Z' ? mine + 32 : mine) == lower; };
  return kind == Kind::name && std::ranges::equal(text, word, same);
}

bool looks_like_expression(std::string_view name) {
  if (lp_number_length(name) > 0 || name.starts_with("\u2212") || name.starts_with("\u2013")) return true;
  for (std::size_t k = 0; k < name.size(); ++k) {
    if (const std::size_t subscript = k > 0 ? lp_subscript_length(name.substr(k)) : 0) {
      k += subscript - 1;
    } else if (is_lp_operator(name[k]) || name[k] == '(' || name[k] == ')') {
      return true;
    }
  }
  const std::string_view divisor = name.substr(std::min(name.rfind('/'), name.size() - 1) + 1);
  return !divisor.empty() && lp_number_length(divisor) == divisor.size();
}

LpTokens::LpTokens(text::LineStream& lines) : lines_(lines) { advance(window_.size()); }

void LpTokens::advance(std::size_t count) {
  constexpr Index tokens_between_looks = 1 << 22;
  constexpr double bytes_a_token = 32;  // The memory that the model may still need, to grow and to become matrices.
  for (; count > 0; --count) {
    read(window_[first_++ % window_.size()]);
    if (++count_ % tokens_between_looks != 0) continue;
    if (bytes_a_token * static_cast<double>(count_) <= support::available_memory()) continue;
    throw ResourceError(fmt::format("{} is too large to read: the memory runs out at line {}", lines_.source(),
                                    support::format_count(lines_.number())));
  }
}

void LpTokens::read(LpToken& token) {
  rest_ = text::trim_front(rest_);
  token.starts_line = rest_.empty();
  const bool has_token = !rest_.empty() || next_line();
  token.line = lines_.number();
  token.kind = LpToken::Kind::end_of_file;
  const std::size_t length = has_token ? classify(token) : 0;
  token.text = rest_.substr(0, length);
  rest_.remove_prefix(length);
}

// Terms and rows may repeat in this format, and a small compressed file can repeat them until the memory ends.
void LpTokens::refuse_endless_repeats() {
  constexpr Index most_repeats = 100'000;
  const std::size_t hash = std::hash<std::string_view>()(lines_.text());
  repeats_ = std::exchange(recent_line_hashes_[hash % recent_line_hashes_.size()], hash) == hash ? repeats_ + 1 : 0;
  if (repeats_ < most_repeats) return;
  throw lines_.error(fmt::format("the last {} lines only repeat earlier ones, so the file is taken for damaged: {}",
                                 support::format_count(most_repeats), quote_word(lines_.text())));
}

void LpTokens::skip_the_rest() {
  while (lines_.next()) refuse_endless_repeats();
}

bool LpTokens::next_line() {
  while (lines_.next()) {
    refuse_endless_repeats();
    for (std::string_view line = lines_.text(); !line.empty();) {
      const std::size_t start = std::min(line.find('\\'), line.size());
      const std::string_view comment = line.substr(start);
      rest_ = text::trim(line.substr(0, start));
      // A comment runs to the end of its line, unless it has the form \* ... *\ and opens the line.
      const std::size_t close = comment.starts_with("\\*") ? comment.find("*\\", 2) : std::string_view::npos;
      line = close == std::string_view::npos ? "" : text::trim(comment.substr(close + 2));
      if (!comment.empty()) read_comment(comment.substr(0, close).substr(1));
      if (rest_.empty()) continue;
      if (line.empty() || line.starts_with('\\')) return true;
      throw lines_.error("solvers ignore what follows a comment on its line, so move " + quote_word(line));
    }
  }
  return false;
}

void LpTokens::read_comment(std::string_view comment) {
  comment = text::trim(comment.substr(comment.starts_with('*') ? 1 : 0));
  if (constexpr std::string_view start = "constant term = "; comment.starts_with(start)) {
    comments_.glpk_constant = text::parse_real(comment.substr(start.size()));
  }
  if (count_ > 0) return;
  if (comment.starts_with("LP format - for model browsing")) comments_.is_from_gurobi = true;
  if (comments_.is_from_gurobi || comment == "SCIP STATISTICS" || comment.starts_with("File written by HiGHS")) {
    comments_.blanks_end_names = true;
  }
  for (const std::string_view start : {"Problem name:", "Problem name     :", "Problem:", "Model "}) {
    if (comment.starts_with(start)) comments_.problem_name = text::trim(comment.substr(start.size()));
  }
}

/// Sets the kind and value of the token at the start of `rest_`, and returns its length.
std::size_t LpTokens::classify(LpToken& token) const {
  using enum LpToken::Kind;
  const auto found = [&](LpToken::Kind kind, std::size_t length, double value = 0) {
    token.kind = kind;
    token.value = value;
    return length;
  };
  if (token.starts_line) {  // A first word that ends in a colon is a label, whatever it holds.
    const std::string_view word(rest_.begin(), std::ranges::find_if(rest_, is_lp_blank));
    if (word.ends_with(':') && word.find(':') > 0) return found(name, word.find(':'));
  }
  const char first = rest_[0];
  const char second = rest_.size() > 1 ? rest_[1] : ' ';
  if (first == '-' && second == '>') return found(symbol, 2);
  if (first == '<' && rest_.starts_with("<->")) return found(symbol, 3);
  if (first == '+' || first == '-') return found(sign, 1, first == '-' ? -1 : 1);
  if (is_lp_relation(first)) {
    const std::size_t length = second == '=' || (first == '=' && is_lp_relation(second)) ? 2 : 1;
    const char direction = first == '=' && length == 2 ? second : first;
    return found(relation, length, direction == '<' ? -1 : direction == '>' ? 1 : 0);
  }
  if (is_lp_operator(first) || ends_lp_name(first) || first == '/') return found(symbol, 1);
  const std::size_t length = lp_number_length(rest_);
  const char after = length < rest_.size() ? rest_[length] : ' ';
  if (length == 0 || (comments_.blanks_end_names && !ends_lp_name(after) && !is_lp_operator(after))) {
    return found(name, name_length());
  }
  const std::optional<double> value = text::parse_real(rest_.substr(0, length));
  if (value && after != ',') return found(number, length, *value);
  throw lines_.error(value ? quote_word(rest_.substr(0, name_length())) + " has a comma; the decimal mark is a point"
                           : quote_word(rest_.substr(0, length)) + " is not a number that a double can hold");
}

std::size_t LpTokens::name_length() const {
  constexpr std::size_t longest = 4096;
  const bool takes_operators = comments_.blanks_end_names;
  std::size_t k = 1;
  for (; k < rest_.size() && !ends_lp_name(rest_[k]); ++k) {
    if (k >= longest)
      throw lines_.error(fmt::format("the name {} is longer than {} bytes", quote_word(rest_), longest));
    if (const std::size_t subscript = lp_subscript_length(rest_.substr(k))) {
      k += subscript - 1;
    } else if (is_lp_operator(rest_[k]) && !takes_operators) {
      constexpr std::string_view keyword = "semi-continuous";
      const bool is_keyword = rest_[k] == '-' && k == 4 && text::lower_case(rest_.substr(0, keyword.size())) == keyword;
      return is_keyword ? keyword.size() : k;
    }
  }
  return k;
}

const LpKeyword* lp_keyword_at(const LpTokens& tokens, std::size_t ahead) {
  using enum LpSection;
  constexpr std::string_view integers = "integer variables";
  constexpr std::string_view semicontinuous = "semicontinuous variables";
  static constexpr auto keywords = std::to_array<LpKeyword>({
      {"minimize", "", minimise},
      {"minimise", "", minimise},
      {"minimum", "", minimise},
      {"min", "", minimise},
      {"maximize", "", maximise},
      {"maximise", "", maximise},
      {"maximum", "", maximise},
      {"max", "", maximise},
      {"subject", "to", rows},
      {"such", "that", rows},
      {"s.t.", "", rows},
      {"st.", "", rows},
      {"st", "", rows},
      {"bounds", "", bounds},
      {"bound", "", bounds},
      {"end", "", end},
      {"general", "constraints", refused, "general constraints"},
      {"general", "constraint", refused, "general constraints"},
      {"gencons", "", refused, "general constraints"},
      {"generals", "", refused, integers},
      {"general", "", refused, integers},
      {"gen", "", refused, integers},
      {"integers", "", refused, integers},
      {"integer", "", refused, integers},
      {"int", "", refused, integers},
      {"binaries", "", refused, integers},
      {"binary", "", refused, integers},
      {"bin", "", refused, integers},
      {"semi-continuous", "", refused, semicontinuous},
      {"semis", "", refused, semicontinuous},
      {"semi", "", refused, semicontinuous},
      {"sos", "", refused, "special ordered sets (SOS)"},
      {"pwlobj", "", refused, "piecewise linear objectives"},
      {"pwl", "", refused, "piecewise linear constraints"},
      {"lazy", "constraints", refused, "lazy constraints"},
      {"user", "cuts", refused, "cuts for integer variables"},
      {"scenario", "", refused, "scenarios"},
  });
  if (tokens[ahead].kind != LpToken::Kind::name) return nullptr;
  const auto* found = std::ranges::find_if(keywords, [&](const LpKeyword& keyword) {
    return tokens[ahead].spells(keyword.word) &&
           (keyword.words() == 1 || tokens[ahead + 1].spells(keyword.second_word));
  });
  return found == keywords.end() ? nullptr : found;
}

}  // namespace qpforge::detail::formats
