#include "text/npy.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "text/lines.hpp"
#include "text/npy_header.hpp"
#include "text/vector_faults.hpp"

namespace qpforge::detail::text {
namespace {

template <class Number>
Number load_number(const char* place, bool swap) {
  std::array<char, sizeof(Number)> bytes{};
  std::copy_n(place, bytes.size(), bytes.begin());
  if (swap) std::ranges::reverse(bytes);
  Number number{};
  std::memcpy(&number, bytes.data(), bytes.size());
  return number;
}

template <class Number>
double load_as_double(const char* place, bool swap) {
  return static_cast<double>(load_number<Number>(place, swap));
}

double load_half(const char* place, bool swap) {
  const auto bits = load_number<std::uint16_t>(place, swap);
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  const double not_finite = fraction == 0 ? HUGE_VAL : std::nan("");
  const double finite = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  return std::copysign(exponent == 31 ? not_finite : finite, bits >> 15 != 0 ? -1 : 1);
}

struct NpyType {
  char kind;
  std::size_t size;
  double (*load)(const char* place, bool swap);
};

template <class Number>
constexpr NpyType npy_type_of(char kind, std::size_t parts = 1) {
  return {kind, parts * sizeof(Number), load_as_double<Number>};
}

// NumPy saves the long double of its machine, so that is read as the long double of ours.
constexpr std::array npy_types{
    npy_type_of<std::uint8_t>('b'),  npy_type_of<std::int8_t>('i'),   npy_type_of<std::int16_t>('i'),
    npy_type_of<std::int32_t>('i'),  npy_type_of<std::int64_t>('i'),  npy_type_of<std::uint8_t>('u'),
    npy_type_of<std::uint16_t>('u'), npy_type_of<std::uint32_t>('u'), npy_type_of<std::uint64_t>('u'),
    NpyType{'f', 2, load_half},      npy_type_of<float>('f'),         npy_type_of<double>('f'),
    npy_type_of<long double>('f'),   npy_type_of<float>('c', 2),      npy_type_of<double>('c', 2),
    npy_type_of<long double>('c', 2)};

}  // namespace

std::optional<NpyNumbers> NpyNumbers::of_type(std::string_view code) {
  const bool has_order = code.find_first_of("<>|=") == 0;
  for (const NpyType& type : npy_types) {
    if (code.substr(has_order ? 1 : 0) != fmt::format("{}{}", type.kind, type.size)) continue;
    NpyNumbers numbers;
    numbers.load_ = type.load;
    numbers.size_ = type.size;
    numbers.is_complex_ = type.kind == 'c';
    numbers.swap_ = code.starts_with(std::endian::native == std::endian::little ? '>' : '<');
    return numbers;
  }
  return std::nullopt;
}

std::vector<double> parse_npy(std::string_view bytes, const std::string& source, const VectorRules& rules) {
  const NpyHeader header = parse_npy_header(bytes, source);
  const std::optional<NpyNumbers> numbers = NpyNumbers::of_type(header.type);
  if (!numbers) {
    throw InputError(
        fmt::format("{}: holds type {}, which is no number; save array.astype(float)", source, excerpt(header.type)));
  }
  const std::size_t size = numbers->size();
  const std::string_view data = bytes.substr(header.data_offset);
  if (data.size() % size != 0 || static_cast<Index>(data.size() / size) != header.length) {
    const bool too_few = static_cast<Index>(data.size() / size) < header.length;
    throw InputError(fmt::format("{}: {}: the header promises {} entries of {} bytes, but {} bytes follow", source,
                                 too_few ? "cut short" : "more than one array", support::format_count(header.length),
                                 size, support::format_count(std::ssize(data))));
  }
  if (const auto fault = length_fault(rules, header.length)) throw InputError(source + ": " + *fault);

  std::vector<double> values(header.length);
  for (Index k = 0; k < header.length; ++k) {
    const char* place = data.data() + k * size;
    values[k] = numbers->real_part(place);
    std::optional<std::string> fault = entry_fault(rules, k, values[k]);
    if (numbers->imaginary_part(place) != 0) fault = "this entry has an imaginary part";
    if (fault) throw InputError(fmt::format("{}, index {}: {}", source, k, *fault));
  }
  return values;
}

}  // namespace qpforge::detail::text
