#include "text/line_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "text/byte_search.hpp"
#include "text/encoding.hpp"
#include "text/lines.hpp"

namespace qpforge::detail::text {
namespace {

constexpr std::size_t stream_block = 1 << 16;
constexpr std::size_t largest_wide_text = 1 << 28;
constexpr Index longest_blank_stretch = Index{1} << 26;

std::size_t line_length(std::string_view text) {
  const auto ends_line = [](char c) { return c == '\n' || c == '\r' || c == '\0'; };
  return find_byte_below<'\r' + 1>(text.data(), text.data() + text.size(), ends_line) - text.data();
}

}  // namespace

LineStream::LineStream(ByteSource bytes, std::string source, std::size_t longest_line)
    : bytes_(std::move(bytes)), source_(std::move(source)), longest_line_(longest_line) {
  read_block();
  // A block could end inside a character of UTF-16, so such a file is decoded as a whole.
  while (is_wide_text(held_) && read_block()) {
    if (held_.size() > largest_wide_text) throw InputError(source_ + ": too large for UTF-16; save it as UTF-8");
  }
  std::string decoded;
  held_ = std::string(decode_text(held_, source_, decoded));
}

bool LineStream::read_block() {
  dropped_ += static_cast<Index>(used_);
  held_.erase(0, std::exchange(used_, 0));
  const std::size_t kept = held_.size();
  const std::size_t block = std::max(stream_block, kept / 2);  // next() searches a long line anew after each block.
  held_.resize(kept + block);
  held_.resize(kept + bytes_({held_.data() + kept, block}));
  return held_.size() > kept;
}

bool LineStream::next() {
  const Index start = bytes_read();
  for (bool more = true; more || used_ < held_.size();) {
    const std::string_view rest = std::string_view(held_).substr(used_);
    const std::size_t length = line_length(rest);
    if (length > longest_line_) {
      throw InputError(message_at(number_ + 1, fmt::format("the line is longer than {} MiB", longest_line_ >> 20)));
    }
    if (more && length + 1 >= rest.size()) {  // The byte after the line's end tells CR from CRLF.
      more = read_block();
      continue;
    }
    if (rest.empty()) break;
    ++number_;
    is_ended_ = length < rest.size();
    if (is_ended_ && rest[length] == '\0') throw error("not text: it holds zero bytes");
    used_ += length + (rest.substr(length).starts_with("\r\n") ? 2 : is_ended_ ? 1 : 0);
    line_ = rest.substr(0, length);
    if (length > 0 && is_visible_ascii(line_.back())) return true;
    const std::string_view content = trim(line_);
    line_ = {rest.data(), content.data() + content.size()};
    if (!content.empty()) return true;
    if (bytes_read() - start > longest_blank_stretch) throw error("the last 64 MiB hold nothing but blank lines");
  }
  return false;
}

std::string LineStream::message_at(Index line, std::string_view what) const {
  return fmt::format("{}, line {}: {}", source_, line, what);
}

}  // namespace qpforge::detail::text
