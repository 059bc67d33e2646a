#pragma once

#include <functional>
#include <variant>

#include "qpforge/names.hpp"
#include "solutions/solver_answer.hpp"
#include "text/line_stream.hpp"

namespace qpforge::detail::solutions {

/// What a file is expected to hold, and for which problem.
struct Request {
  /// The vector that is wanted: "x" for a whole answer, or "lambda" or "z" for those multipliers alone.
  std::string vector = "x";
  Index n = 0;
  Index m = 0;
  std::function<Names()> names{};  ///< Returns the problem's names. It is called only for a file that may have names.
  std::vector<Index> lengths{};    ///< The lengths that a plain vector may have.
};

/// What a file held: a vector of any length, with our signs, or a solver's answer. Only a request for "x" can give the
/// latter.
using Contents = std::variant<std::vector<double>, SolverAnswer>;

/// Reads a plain vector, a list of names with values, or a solver's solution file. The content tells which it is.
/// `source` names the file in messages. Throws InputError.
Contents parse_solution(text::ByteSource bytes, const std::string& source, const Request& request);
/// Opens a file, which may be compressed or a pipe, and reads it as parse_solution() does. cuPDLPx's summary stands for
/// the two vectors beside it.
Contents read_solution(const std::string& path, const Request& request);
/// Reads only the status, in the solver's own words, for a caller that has no problem at hand. Returns "" if the file
/// states none.
std::string read_status(const std::string& path);

}  // namespace qpforge::detail::solutions
