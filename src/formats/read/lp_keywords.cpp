#include "formats/read/lp_keywords.hpp"

#include <algorithm>
#include <array>

namespace qpforge::detail::formats {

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
