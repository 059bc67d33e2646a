#pragma once

#include <string_view>

#include "formats/read/lp_tokens.hpp"

namespace qpforge::detail::formats {

enum class LpSection { minimise, maximise, rows, bounds, refused, end };

struct LpKeyword {
  std::string_view word;
  std::string_view second_word;
  LpSection section;
  std::string_view holds{};  ///< What a refused section holds, for the message.

  std::size_t words() const { return second_word.empty() ? 1 : 2; }
};

/// The keyword that the tokens spell from `ahead` on, or null. The format reserves no words, so it may still be a name.
const LpKeyword* lp_keyword_at(const LpTokens& tokens, std::size_t ahead = 0);

}  // namespace qpforge::detail::formats
