#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "formats/read/named_arrays.hpp"
#include "formats/read/readers.hpp"
#include "qpforge/errors.hpp"
#include "support/memory.hpp"

// A MAT file of version 5 is a header and a sequence of elements. An element is a type, a length and data, which may be
// elements. Version 4 is only a sequence of matrices, each with a header of five numbers.
namespace qpforge::detail::formats {
namespace {

constexpr std::size_t mat_header_bytes = 128;
constexpr std::string_view mat_version_5("\0\1IM", 4);  // The end of the header.
constexpr std::uint32_t mat_matrix = 14;
constexpr std::uint32_t mat_compressed = 15;

struct MatElement {
  std::uint32_t type;
  std::string_view data;
};

void require_intact(bool holds, std::string_view fault) {
  if (!holds) throw InputError(fmt::format("it is cut short or damaged: {}", fault));
}

template <class Number>
Number number_at(std::string_view bytes, std::size_t k) {
  Number value;
  std::memcpy(&value, bytes.data() + k * sizeof value, sizeof value);
  return value;
}

MatElement take_element(std::string_view& bytes) {
  require_intact(bytes.size() >= 8, "an element is missing");
  const auto word = number_at<std::uint32_t>(bytes, 0);
  const bool is_small = word >> 16 != 0;  // In a small element, the type and the length share a word.
  const std::size_t start = is_small ? 4 : 8;
  const std::size_t length = is_small ? word >> 16 : number_at<std::uint32_t>(bytes, 1);
  require_intact(length <= (is_small ? 4 : bytes.size() - start), "an element is longer than what holds it");
  const MatElement element{word & 0xFFFF, bytes.substr(start, length)};
  const std::size_t end = start + length;
  bytes.remove_prefix(std::min(bytes.size(), element.type == mat_compressed ? end : (end + 7) / 8 * 8));
  return element;
}

std::string inflate_element(std::string_view data) {
  constexpr double best_ratio = 1032;  // Deflate cannot compress by more than this.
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
  require_intact(length <= best_ratio * static_cast<double>(data.size()), "a variable claims more than it can hold");
  if (length > 1e6 && widening * length > support::available_memory()) {
    throw ResourceError("it is too large to read with the memory that is free");
  }
  element.resize(static_cast<std::size_t>(length));
  require_intact(inflate_into(element), "a compressed variable fails its checksum");
  return element;
}

template <class Wanted, class Stored>
std::vector<Wanted> convert_numbers(std::string_view data) {
  std::vector<Wanted> numbers(data.size() / sizeof(Stored));
  // NOLINTNEXTLINE(bugprone-signed-char-misuse): int8 is a number here.
  for (std::size_t k = 0; k < numbers.size(); ++k) numbers[k] = static_cast<Wanted>(number_at<Stored>(data, k));
  return numbers;
}

// MATLAB stores whole numbers in the narrowest type that holds them, whatever the variable's class.
template <class Wanted>
std::vector<Wanted> take_numbers(std::string_view& bytes) {
  static const std::map<std::uint32_t, std::vector<Wanted> (*)(std::string_view)> integers{
      {1, convert_numbers<Wanted, std::int8_t>},   {2, convert_numbers<Wanted, std::uint8_t>},
      {3, convert_numbers<Wanted, std::int16_t>},  {4, convert_numbers<Wanted, std::uint16_t>},
      {5, convert_numbers<Wanted, std::int32_t>},  {6, convert_numbers<Wanted, std::uint32_t>},
      {12, convert_numbers<Wanted, std::int64_t>}, {13, convert_numbers<Wanted, std::uint64_t>}};
  const MatElement element = take_element(bytes);
  if constexpr (std::is_floating_point_v<Wanted>) {
    if (element.type == 7) return convert_numbers<Wanted, float>(element.data);
    if (element.type == 9) return convert_numbers<Wanted, double>(element.data);
  }
  require_intact(integers.contains(element.type), "numbers have an unknown type");
  return integers.at(element.type)(element.data);
}

NamedArray dense_mat_array(Index rows, Index columns, std::vector<double> values) {
  require_intact(std::ssize(values) == rows * columns, "a matrix does not have the entries of its shape");
  return {NamedArray::Kind::dense, rows, columns, [rows, values = std::move(values)](const NamedArray::Visit& visit) {
            for (Index k = 0; k < std::ssize(values); ++k) {
              if (values[k] != 0) visit(k % rows, k / rows, values[k]);
            }
          }};
}

NamedArray sparse_mat_array(Index rows, Index columns, std::string_view bytes) {
  std::vector<Index> places = take_numbers<Index>(bytes);
  std::vector<Index> starts = take_numbers<Index>(bytes);
  std::vector<double> values = take_numbers<double>(bytes);
  require_intact(std::ssize(starts) == columns + 1 && starts[0] == 0 && std::ranges::is_sorted(starts) &&
                     starts.back() <= std::min(std::ssize(places), std::ssize(values)),
                 "the columns of a sparse matrix do not match its entries");
  places.resize(starts.back());
  require_intact(std::ranges::all_of(places, [&](Index row) { return row >= 0 && row < rows; }),
                 "an entry of a sparse matrix lies outside it");
  return {NamedArray::Kind::sparse, rows, columns,
          [starts = std::move(starts), places = std::move(places),
           values = std::move(values)](const NamedArray::Visit& visit) {
            for (Index k = 0, column = 0; k < std::ssize(places); ++k) {
              while (k >= starts[column + 1]) ++column;
              if (values[k] != 0) visit(places[k], column, values[k]);
            }
          }};
}

void add_mat_variable(std::string_view bytes, const std::string& field, NamedArrays& found);

void add_mat_fields(std::string_view bytes, const std::string& name, NamedArrays& found) {
  const std::vector<Index> width = take_numbers<Index>(bytes);
  std::string_view names = take_element(bytes).data;
  require_intact(width.size() == 1 && (width[0] > 0 || names.empty()), "the fields of a struct have no names");
  for (; !names.empty(); names.remove_prefix(std::min<std::size_t>(width[0], names.size()))) {
    const std::string_view padded = names.substr(0, width[0]);
    const MatElement element = take_element(bytes);
    require_intact(element.type == mat_matrix, "a field is no variable");
    add_mat_variable(element.data, fmt::format("{}.{}", name, padded.substr(0, padded.find('\0'))), found);
  }
}

/// `field` is the full name of a struct's field, which has no name of its own. It is empty for a variable.
void add_mat_variable(std::string_view bytes, const std::string& field, NamedArrays& found) {
  enum MatClass : Index { structure = 2, characters = 4, sparse = 5, last_numeric = 15, opaque = 17 };
  constexpr Index complex_flag = 0x800;
  if (bytes.empty() && !field.empty()) {
    found[field] = {NamedArray::Kind::dense};
    return;
  }
  const std::vector<Index> flags = take_numbers<Index>(bytes);
  require_intact(!flags.empty(), "a variable has no class");
  const Index kind = flags[0] & 0xFF;
  const std::vector<Index> shape = kind >= opaque ? std::vector<Index>() : take_numbers<Index>(bytes);
  const std::string_view own_name = take_element(bytes).data;
  const std::string name = field.empty() ? std::string(own_name) : field;
  if (name.empty()) return;  // MATLAB keeps the insides of its objects in a variable without a name.
  if (kind == structure && field.empty() && shape == std::vector<Index>{1, 1})
    return add_mat_fields(bytes, name, found);
  NamedArray& array = found[name] = {kind == characters ? NamedArray::Kind::text : NamedArray::Kind::other};
  if (kind < sparse || kind > last_numeric || (flags[0] & complex_flag) != 0 || shape.size() != 2) return;
  require_intact(std::ranges::min(shape) >= 0 && std::ranges::max(shape) <= INT32_MAX, "a shape is absurd");
  if (shape[0] * shape[1] > 0 && !is_known_array_name(name.substr(name.find('.') + 1))) return;
  array = kind == sparse ? sparse_mat_array(shape[0], shape[1], bytes)
                         : dense_mat_array(shape[0], shape[1], take_numbers<double>(bytes));
}

bool has_version_5_mark(std::string_view bytes) {
  return bytes.size() >= mat_header_bytes && bytes.substr(0, mat_header_bytes).ends_with(mat_version_5);
}

NamedArrays read_version_5_variables(std::string_view bytes) {
  require_intact(bytes.size() >= mat_header_bytes, "its header is incomplete");
  if (!has_version_5_mark(bytes)) {
    throw InputError("it is not a little-endian MAT file of version 5; in MATLAB, save it with -v7 and not -v7.3");
  }
  bytes.remove_prefix(mat_header_bytes);
  NamedArrays found;
  while (!bytes.empty()) {
    MatElement element = take_element(bytes);
    const std::string storage = element.type == mat_compressed ? inflate_element(element.data) : "";
    if (std::string_view inside = storage; !inside.empty()) element = take_element(inside);
    require_intact(element.type == mat_matrix, "an element is no variable");
    add_mat_variable(element.data, "", found);
  }
  return found;
}

struct Version4Header {
  Index type;  ///< The tens digit is the type of the numbers. The last digit is 0 for dense, 1 text and 2 sparse.
  Index rows;
  Index columns;
  bool is_complex;
  std::string_view name;
  std::size_t bytes;
};

template <class Word>
std::optional<Version4Header> parse_version_4_header_as(std::string_view bytes) {
  constexpr std::size_t name_offset = 5 * sizeof(Word);
  if (bytes.size() < name_offset) return std::nullopt;
  const auto word = [&](std::size_t k, Index most) -> Index {
    const Index value = number_at<Word>(bytes, k);
    return value >= 0 && value <= most ? value : -1;
  };
  const Index type = word(0, 52), rows = word(1, INT32_MAX), columns = word(2, INT32_MAX);
  const Index imaginary = word(3, 1), length = word(4, 64);
  if (std::min({type, rows, columns, imaginary, length - 2}) < 0 || type % 10 > 2) return std::nullopt;
  const std::string_view name = bytes.substr(name_offset, length);
  if (static_cast<Index>(name.find('\0')) != length - 1 || name[0] < 'A' || name[0] > 'z') return std::nullopt;
  return Version4Header{type, rows, columns, imaginary == 1, name.substr(0, length - 1), name_offset + length};
}

// qpOASES writes the header as five longs, which have 64 bits on Linux and macOS.
std::optional<Version4Header> parse_version_4_header(std::string_view bytes) {
  const std::optional<Version4Header> header = parse_version_4_header_as<std::int32_t>(bytes);
  return header ? header : parse_version_4_header_as<std::int64_t>(bytes);
}

// A sparse matrix is a table of rows, columns and values, counted from 1, whose last line is its shape.
NamedArray version_4_sparse_array(std::vector<double> table) {
  const Index lines = std::ssize(table) / 3;
  const double rows = table[lines - 1];
  const double columns = table[2 * lines - 1];
  const auto is_within = [](double value, double least, double most) {
    return value >= least && value <= most && value == std::floor(value);
  };
  require_intact(is_within(rows, 0, INT32_MAX) && is_within(columns, 0, INT32_MAX), "a shape is absurd");
  for (Index k = 0; k + 1 < lines; ++k) {
    require_intact(is_within(table[k], 1, rows) && is_within(table[lines + k], 1, columns),
                   "an entry of a sparse matrix lies outside it");
  }
  return {NamedArray::Kind::sparse, static_cast<Index>(rows), static_cast<Index>(columns),
          [lines, table = std::move(table)](const NamedArray::Visit& visit) {
            for (Index k = 0; k + 1 < lines; ++k) {
              const double value = table[2 * lines + k];
              if (value != 0) visit(static_cast<Index>(table[k]) - 1, static_cast<Index>(table[lines + k]) - 1, value);
            }
          }};
}

NamedArrays read_version_4_variables(std::string_view bytes) {
  static constexpr auto types = std::to_array<std::pair<Index, std::vector<double> (*)(std::string_view)>>(
      {{8, convert_numbers<double, double>},
       {4, convert_numbers<double, float>},
       {4, convert_numbers<double, std::int32_t>},
       {2, convert_numbers<double, std::int16_t>},
       {2, convert_numbers<double, std::uint16_t>},
       {1, convert_numbers<double, std::uint8_t>}});
  NamedArrays found;
  while (!bytes.empty()) {
    const std::optional<Version4Header> read = parse_version_4_header(bytes);
    if (!read) throw InputError("it is cut short or damaged: a variable has no header");
    const Version4Header& header = *read;
    bytes.remove_prefix(header.bytes);
    const auto& [size, convert] = types[header.type / 10];
    const Index width = header.is_complex ? 2 * size : size;
    require_intact(header.rows * header.columns <= std::ssize(bytes) / width, "a variable is longer than the file");
    const std::string_view data = bytes.substr(0, header.rows * header.columns * width);
    bytes.remove_prefix(data.size());
    const Index kind = header.type % 10;
    NamedArray& array =
        found[std::string(header.name)] = {kind == 1 ? NamedArray::Kind::text : NamedArray::Kind::other};
    if (header.is_complex) continue;
    if (kind == 0) array = dense_mat_array(header.rows, header.columns, convert(data));
    if (kind == 2 && header.rows > 0 && header.columns == 3) array = version_4_sparse_array(convert(data));
  }
  return found;
}

/// Reads the variables of a MAT file of version 4 or 5, and the fields of its structs. Throws InputError, without the
/// file's name. matio is not used here: it ignores zlib's checksums, and so returns wrong numbers from a damaged file.
NamedArrays read_mat_variables(std::string_view bytes) {
  return parse_version_4_header(bytes) ? read_version_4_variables(bytes) : read_version_5_variables(bytes);
}

// A MAT file has no mark at its end, so one that is cut between two variables looks whole.
void refuse_bare_objective(const NamedArrays& arrays) {
  const auto is_objective = [](const NamedArrays::value_type& array) {
    return array.first == "P" || array.first == "q" || array.first == "r" || !is_known_array_name(array.first);
  };
  if (!arrays.contains("P") || !arrays.contains("q") || !std::ranges::all_of(arrays, is_objective)) return;
  throw InputError("it has no variable A, so it may be cut short; if there are no constraints, save an empty A");
}

}  // namespace

bool is_mat_file(std::string_view start) {
  return start.starts_with("MATLAB ") || has_version_5_mark(start) || parse_version_4_header(start);
}

Imported read_mat(std::string_view bytes, const std::string& source) {
  return run_with_source_name(source, [&] {
    const NamedArrays arrays = read_mat_variables(bytes);
    refuse_bare_objective(arrays);
    return build_problem(arrays);
  });
}

}  // namespace qpforge::detail::formats
