#include "text/line_stream.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <utility>

#include "text/encoding.hpp"
#include "text/lines.hpp"

namespace qpforge::detail::text {
namespace {

constexpr std::size_t stream_block = 1 << 16;
constexpr std::size_t largest_wide_text = 1 << 28;

}  // namespace

ByteSource file_bytes(const std::string& path) {
  const auto cannot_read = [path] { return InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno))); };
  gzFile opened = gzopen(path.c_str(), "rb");
  if (opened == nullptr) throw cannot_read();
  return [file = std::shared_ptr<gzFile_s>(opened, gzclose), path, cannot_read](std::span<char> buffer) {
    const std::size_t count = gzfread(buffer.data(), 1, buffer.size(), file.get());
    int fault = Z_OK;
    gzerror(file.get(), &fault);
    if (fault == Z_ERRNO) throw cannot_read();
    if (fault == Z_OK) return count;
    throw InputError(fmt::format("{}: its gzip data are {}", path, fault == Z_BUF_ERROR ? "cut short" : "damaged"));
  };
}

ByteSource memory_bytes(std::string_view bytes) {
  return [bytes](std::span<char> buffer) mutable {
    const std::size_t count = bytes.copy(buffer.data(), buffer.size());
    bytes.remove_prefix(count);
    return count;
  };
}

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
  held_.erase(0, std::exchange(used_, 0));
  const std::size_t kept = held_.size();
  const std::size_t block = std::max(stream_block, kept / 2);  // next() searches a long line anew after each block.
  held_.resize(kept + block);
  held_.resize(kept + bytes_({held_.data() + kept, block}));
  return held_.size() > kept;
}

bool LineStream::next() {
  for (bool more = true; more || used_ < held_.size();) {
    const std::string_view rest = std::string_view(held_).substr(used_);
    const auto length = static_cast<std::size_t>(
        std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r' || c == '\0'; }) - rest.begin());
    if (length > longest_line_) {
      throw InputError(located(number_ + 1, fmt::format("the line is longer than {} MiB", longest_line_ >> 20)));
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
    const std::string_view content = trim(rest.substr(0, length));
    line_ = {rest.data(), content.data() + content.size()};
    if (!content.empty()) return true;
  }
  return false;
}

std::string LineStream::located(Index line, std::string_view what) const {
  return fmt::format("{}, line {}: {}", source_, line, what);
}

}  // namespace qpforge::detail::text
