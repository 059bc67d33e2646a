#include "text/npy_header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "text/lines.hpp"
#include "text/npy.hpp"
#include "text/number.hpp"

namespace qpforge::detail::text {
namespace {

InputError damaged_npy_header(const std::string& source, std::string_view what) {
  return InputError(fmt::format("{}: the .npy header {}", source, what));
}

/// Returns the text of a Python dictionary from the value of `key` on.
std::string_view dictionary_value(std::string_view dictionary, std::string_view key, const std::string& source) {
  const std::size_t colon = dictionary.find(':', dictionary.find(key));
  if (colon == std::string_view::npos) throw damaged_npy_header(source, fmt::format("has no '{}'", key));
  return trim(dictionary.substr(colon + 1));
}

std::string npy_type(std::string_view value, const std::string& source) {
  if (value.starts_with('[')) throw InputError(source + ": holds records; save one field as a plain array of numbers");
  const bool quoted = value.starts_with('\'') || value.starts_with('"');
  const std::size_t end = quoted ? value.find(value[0], 1) : std::string_view::npos;
  if (end == std::string_view::npos) throw damaged_npy_header(source, "has a damaged 'descr'");
  return std::string(value.substr(1, end - 1));
}

std::vector<Index> npy_shape(std::string_view value, const std::string& source) {
  const std::size_t end = value.find(')');
  if (!value.starts_with('(') || end == std::string_view::npos) throw damaged_npy_header(source, "has a damaged shape");
  std::vector<Index> shape;
  for (std::string_view rest = trim(value.substr(1, end - 1)); !rest.empty();) {
    std::string_view field = rest.substr(0, rest.find(','));
    rest = trim(rest.substr(std::min(field.size() + 1, rest.size())));
    if (field.ends_with('L')) field.remove_suffix(1);  // Python 2 ended a long integer with L.
    const std::optional<Index> extent = parse_integer(trim(field));
    if (!extent || *extent < 0) throw damaged_npy_header(source, "has a damaged shape");
    shape.push_back(*extent);
  }
  return shape;
}

bool is_npy_vector(const std::vector<Index>& shape) { return std::ssize(shape) - std::ranges::count(shape, 1) <= 1; }

}  // namespace

NpyHeader parse_npy_array_header(std::string_view bytes, const std::string& source) {
  // The file starts with the magic string, two bytes of version, and the dictionary's size. That size has two
  // little-endian bytes, or four from version 2 on.
  constexpr std::size_t size_offset = npy_magic.size() + 2;
  if (bytes.size() < size_offset + 4) throw damaged_npy_header(source, "is cut short");
  const auto byte = [&](std::size_t k) -> std::size_t { return static_cast<unsigned char>(bytes[k]); };
  const std::size_t version = byte(npy_magic.size());
  if (version < 1 || version > 3) throw damaged_npy_header(source, fmt::format("has version {}, not 1 to 3", version));
  const std::size_t start = size_offset + (version == 1 ? 2 : 4);
  std::size_t size = 0;
  for (std::size_t k = start; k-- > size_offset;) size = size << 8 | byte(k);
  if (size > bytes.size() - start) throw damaged_npy_header(source, "is cut short");

  const std::string_view dictionary = bytes.substr(start, size);
  NpyHeader header{.type = npy_type(dictionary_value(dictionary, "descr", source), source),
                   .data_offset = start + size,
                   .shape = npy_shape(dictionary_value(dictionary, "shape", source), source)};
  for (const Index extent : header.shape) {
    if (__builtin_mul_overflow(header.length, extent, &header.length))
      throw damaged_npy_header(source, "has a damaged shape");
  }
  // A vector is laid out alike in C and Fortran order.
  header.is_by_columns =
      !is_npy_vector(header.shape) && dictionary_value(dictionary, "fortran_order", source).starts_with("True");
  return header;
}

NpyHeader parse_npy_header(std::string_view bytes, const std::string& source) {
  NpyHeader header = parse_npy_array_header(bytes, source);
  if (is_npy_vector(header.shape)) return header;
  throw InputError(fmt::format("{}: has shape {}, but must be one row or one column", source,
                               excerpt(fmt::format("({})", fmt::join(header.shape, ", ")))));
}

}  // namespace qpforge::detail::text
