#pragma once

#include <optional>

#include "text/vector_file.hpp"

namespace qpforge::detail::text {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

constexpr bool is_npy(std::string_view bytes) { return bytes.starts_with(npy_magic); }

/// Reads the entries of an array that has one of NumPy's numeric types.
class NpyNumbers {
 public:
  /// `code` is a NumPy type code such as "<f8". Returns nothing for a type that is not numeric.
  static std::optional<NpyNumbers> of_type(std::string_view code);

  /// The size of an entry in bytes.
  std::size_t size() const { return size_; }
  bool is_complex() const { return is_complex_; }
  double real_part(const char* entry) const { return load_(entry, swap_); }
  double imaginary_part(const char* entry) const { return is_complex_ ? load_(entry + size_ / 2, swap_) : 0; }

 private:
  double (*load_)(const char* place, bool swap) = nullptr;
  std::size_t size_ = 0;
  bool is_complex_ = false;
  bool swap_ = false;
};

/// Parses an array that numpy.save wrote, of any numeric type, with at most one axis longer than 1.
std::vector<double> parse_npy(std::string_view bytes, const std::string& source, const VectorRules& rules);

}  // namespace qpforge::detail::text
