#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "formats/read/imported.hpp"

namespace qpforge::detail::formats {

/// A variable of a .mat file, or an array of an .npz file. Its entries are read only if the problem needs them.
struct NamedArray {
  enum class Kind { dense, sparse, text, other };
  using Visit = std::function<void(Index row, Index column, double value)>;

  Kind kind = Kind::other;
  Index rows = 0;
  Index columns = 0;
  /// Visits each entry other than 0. Throws InputError if the data are damaged.
  std::function<void(const Visit&)> for_each_nonzero{};
  /// The end of the error message, if the problem needs this array and it is neither dense nor sparse.
  std::string fault = "is not a matrix of real numbers";

  bool is_real() const { return kind == Kind::dense || kind == Kind::sparse; }
  bool is_empty() const { return is_real() && (rows == 0 || columns == 0); }
};

/// The field f of a struct s has the name "s.f".
using NamedArrays = std::map<std::string, NamedArray, std::less<>>;

/// Whether any layout has an array of this name. A reader need not look into the others.
bool is_known_array_name(std::string_view name);

/// Builds the problem from arrays in the layout of qpbenchmark, qpsolvers, PIQP, ProxQP, qpOASES or quadprog, which the
/// names tell apart. Arrays that the layout leaves out get a warning. Throws InputError, without the file's name.
Imported build_problem(const NamedArrays& arrays);

/// Runs `read`, and puts `source` before the message of its error.
Imported run_with_source_name(const std::string& source, const std::function<Imported()>& read);

}  // namespace qpforge::detail::formats
