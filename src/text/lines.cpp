#include "text/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "text/encoding.hpp"

namespace qpforge::detail::text {
namespace {

constexpr std::array<std::string_view, 9> blanks{" ",      "\t",     "\f",     "\v",    "\u00A0",
                                                 "\u202F", "\u200B", "\u3000", "\uFEFF"};

}  // namespace

Lines::Lines(std::string_view bytes, std::string source)
    : source_(std::move(source)), whole_(decode_text(bytes, source_, decoded_)), rest_(whole_) {}

void Lines::rewind() {
  rest_ = whole_;
  number_ = 0;
}

bool Lines::next() {
  while (!rest_.empty()) {
    const auto length = std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; }) - rest_.begin();
    line_ = trim(rest_.substr(0, length));
    rest_.remove_prefix(length);
    if (!rest_.empty()) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);
    ++number_;
    if (!line_.empty()) return true;
  }
  return false;
}

InputError Lines::error_at(Index line, std::string_view what) const {
  return InputError(fmt::format("{}, line {}: {}", source_, line, what));
}

std::string_view trim_front(std::string_view text) {
  while (!text.empty() && !is_visible_ascii(text.front())) {
    const auto* blank = std::ranges::find_if(blanks, [&](std::string_view b) { return text.starts_with(b); });
    if (blank == blanks.end()) break;
    text.remove_prefix(blank->size());
  }
  return text;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && !is_visible_ascii(text.back())) {
    const auto* blank = std::ranges::find_if(blanks, [&](std::string_view b) { return text.ends_with(b); });
    if (blank == blanks.end()) break;
    text.remove_suffix(blank->size());
  }
  return trim_front(text);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string excerpt(std::string_view text, std::size_t longest) {
  std::size_t length = std::min(text.size(), longest);
  // Never cut inside a character.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; }, '?');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

}  // namespace qpforge::detail::text
