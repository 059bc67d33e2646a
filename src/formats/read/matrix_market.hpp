#pragma once

#include "formats/read/entry_list.hpp"
#include "text/line_stream.hpp"

// These functions read one Matrix Market file of real or integer numbers. Both throw InputError with the line.
namespace qpforge::detail::formats {

/// Reads an array of one row or column. Entries may be infinite, and the first `unused` of them may be NaN.
std::vector<double> read_market_vector(text::LineStream& lines, Index unused);
/// Reads a matrix in coordinate form, whose stored zeros are kept, or in array form.
support::SparseRows read_market_matrix(text::LineStream& lines, Index rows, Index columns, bool must_be_symmetric,
                                       std::vector<std::string>& warnings);

}  // namespace qpforge::detail::formats
