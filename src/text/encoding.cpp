#include "text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cstdint>
#include <utility>

#include "qpforge/errors.hpp"

namespace qpforge::detail::text {
namespace {

using namespace std::string_view_literals;

/// Tells UTF-16 and UTF-32 by the byte-order mark, or else by the zero half of the first character. Returns null for
/// other bytes.
const char* wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string_view bytes, const char* encoding, const std::string& source) {
  std::string text(bytes.size() / 2 * 3, '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("{}: this system cannot read {}; save the file as UTF-8", source, encoding));
  }
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) {
    throw InputError(
        fmt::format("{}: not text, or {} that is damaged at byte {}", source, encoding, in - bytes.data()));
  }
  text.resize(text.size() - out_left);
  return text;
}

void refuse_known_binary(std::string_view bytes, const std::string& source) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kinds{{
      {"PK\x03\x04", "a zip archive, such as .npz or .xlsx"},
      {"\x1F\x8B", "compressed with gzip"},
      {"\x89HDF", "an HDF5 file"},
      {"MATLAB 5.0 MAT-file", "a MATLAB file"},
  }};
  for (const auto& [magic, kind] : kinds) {
    if (bytes.starts_with(magic)) throw InputError(fmt::format("{}: not text: it is {}", source, kind));
  }
}

}  // namespace

bool is_wide_text(std::string_view start) { return wide_encoding_of(start) != nullptr; }

bool looks_binary(std::string_view start) { return start.find("\0\0\0\0\0\0\0"sv) != std::string_view::npos; }

std::string_view decode_text(std::string_view bytes, const std::string& source, std::string& storage) {
  refuse_known_binary(bytes, source);
  std::string_view text = bytes;
  if (const char* encoding = wide_encoding_of(bytes)) text = storage = to_utf8(bytes, encoding, source);
  if (text.find('\0') != std::string_view::npos) throw InputError(source + ": not text: it holds zero bytes");
  while (text.starts_with("\uFEFF")) text.remove_prefix(3);
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // The end-of-file mark that Windows' `copy` appends.
  return text;
}

}  // namespace qpforge::detail::text
