#include "formats/mat_variables.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"

// A MAT file is a header and a sequence of elements. An element is a type, a length and data, which may be elements.
namespace qpforge::detail::formats {
namespace {

constexpr std::size_t mat_header_bytes = 128;
constexpr std::uint32_t mat_matrix = 14;
constexpr std::uint32_t mat_compressed = 15;

struct MatElement {
  std::uint32_t type;
  std::string_view data;
};

void require_sound(bool holds, std::string_view fault) {
  if (!holds) throw InputError(fmt::format("it is cut short or damaged: {}", fault));
}

template <class Number>
Number number_at(std::string_view bytes, std::size_t k) {
  Number value;
  std::memcpy(&value, bytes.data() + k * sizeof value, sizeof value);
  return value;
}

MatElement take_element(std::string_view& bytes) {
  require_sound(bytes.size() >= 8, "an element is missing");
  const auto word = number_at<std::uint32_t>(bytes, 0);
  const bool is_small = word >> 16 != 0;  // Then the type and the length share a word.
  const std::size_t start = is_small ? 4 : 8;
  const std::size_t length = is_small ? word >> 16 : number_at<std::uint32_t>(bytes, 1);
  require_sound(length <= (is_small ? 4 : bytes.size() - start), "an element is longer than what holds it");
  const MatElement element{word & 0xFFFF, bytes.substr(start, length)};
  const std::size_t end = start + length;
  bytes.remove_prefix(std::min(bytes.size(), element.type == mat_compressed ? end : (end + 7) / 8 * 8));
  return element;
}

std::string inflated(std::string_view data) {
  constexpr double best_ratio = 1032;  // Of deflate.
  constexpr double widening = 9;       // A byte can become a double.
  const auto inflate_into = [&](std::string& out) {
    uLongf length = out.size();
    return uncompress(reinterpret_cast<Bytef*>(out.data()), &length, reinterpret_cast<const Bytef*>(data.data()),
                      data.size()) == Z_OK &&
           length == out.size();
  };
  std::string element(8, '\0');
  inflate_into(element);
  const double length = 8.0 + number_at<std::uint32_t>(element, 1);
  require_sound(length <= best_ratio * static_cast<double>(data.size()), "a variable claims more than it can hold");
  if (length > 1e6 && widening * length > support::available_memory()) {
    throw ResourceError("it is too large to read with the memory that is free");
  }
  element.resize(static_cast<std::size_t>(length));
  require_sound(inflate_into(element), "a compressed variable fails its checksum");
  return element;
}

template <class Wanted, class Stored>
std::vector<Wanted> converted_from(std::string_view data) {
  std::vector<Wanted> numbers(data.size() / sizeof(Stored));
  // NOLINTNEXTLINE(bugprone-signed-char-misuse): int8 is a number here.
  for (std::size_t k = 0; k < numbers.size(); ++k) numbers[k] = static_cast<Wanted>(number_at<Stored>(data, k));
  return numbers;
}

// MATLAB stores whole numbers in the narrowest type that holds them, whatever the variable's class.
template <class Wanted>
std::vector<Wanted> take_numbers(std::string_view& bytes) {
  static const std::map<std::uint32_t, std::vector<Wanted> (*)(std::string_view)> integers{
      {1, converted_from<Wanted, std::int8_t>},   {2, converted_from<Wanted, std::uint8_t>},
      {3, converted_from<Wanted, std::int16_t>},  {4, converted_from<Wanted, std::uint16_t>},
      {5, converted_from<Wanted, std::int32_t>},  {6, converted_from<Wanted, std::uint32_t>},
      {12, converted_from<Wanted, std::int64_t>}, {13, converted_from<Wanted, std::uint64_t>}};
  const MatElement element = take_element(bytes);
  if constexpr (std::is_floating_point_v<Wanted>) {
    if (element.type == 7) return converted_from<Wanted, float>(element.data);
    if (element.type == 9) return converted_from<Wanted, double>(element.data);
  }
  require_sound(integers.contains(element.type), "numbers have an unknown type");
  return integers.at(element.type)(element.data);
}

void take_sparse_parts(std::string_view bytes, MatArray& array) {
  array.rows = take_numbers<Index>(bytes);
  array.starts = take_numbers<Index>(bytes);
  array.values = take_numbers<double>(bytes);
  require_sound(std::ssize(array.starts) == array.column_count + 1 && array.starts[0] == 0 &&
                    std::ranges::is_sorted(array.starts) &&
                    array.starts.back() <= std::min(std::ssize(array.rows), std::ssize(array.values)),
                "the columns of a sparse matrix do not match its entries");
  array.rows.resize(array.starts.back());
  array.values.resize(array.starts.back());
  require_sound(std::ranges::all_of(array.rows, [&](Index row) { return row >= 0 && row < array.row_count; }),
                "an entry of a sparse matrix lies outside it");
}

void read_if_wanted(std::string_view bytes, std::span<const std::string_view> wanted,
                    std::map<std::string, MatArray>& found) {
  constexpr Index sparse_class = 5;
  constexpr Index last_numeric_class = 15;
  constexpr Index complex_flag = 0x800;
  const std::vector<Index> flags = take_numbers<Index>(bytes);
  require_sound(!flags.empty(), "a variable has no class");
  const Index kind = flags[0] & 0xFF;
  if (kind > last_numeric_class) return;  // An object, whose parts differ.
  const std::vector<Index> shape = take_numbers<Index>(bytes);
  const std::string name(take_element(bytes).data);
  if (std::ranges::find(wanted, name) == wanted.end()) return;
  if (kind < sparse_class || (flags[0] & complex_flag) != 0 || shape.size() != 2) {
    throw InputError(name + " is not a matrix of real numbers");
  }
  require_sound(std::ranges::min(shape) >= 0 && std::ranges::max(shape) <= INT32_MAX, "a shape is absurd");
  MatArray& array = found[name] = {shape[0], shape[1], {}, {}, {}};
  if (kind == sparse_class) return take_sparse_parts(bytes, array);
  array.values = take_numbers<double>(bytes);
  require_sound(std::ssize(array.values) == shape[0] * shape[1], name + " does not have the entries of its shape");
}

}  // namespace

std::map<std::string, MatArray> read_mat_variables(std::string_view bytes, std::span<const std::string_view> wanted) {
  require_sound(bytes.size() >= mat_header_bytes, "its header is incomplete");
  if (bytes.substr(mat_header_bytes - 4, 4) != std::string_view("\0\1IM", 4)) {
    throw InputError("it is not a little-endian MAT file of version 5; in MATLAB, save it with -v7 and not -v7.3");
  }
  bytes.remove_prefix(mat_header_bytes);
  std::map<std::string, MatArray> found;
  while (!bytes.empty()) {
    MatElement element = take_element(bytes);
    const std::string storage = element.type == mat_compressed ? inflated(element.data) : "";
    if (std::string_view inside = storage; !inside.empty()) element = take_element(inside);
    require_sound(element.type == mat_matrix, "an element is no variable");
    read_if_wanted(element.data, wanted, found);
  }
  return found;
}

}  // namespace qpforge::detail::formats
