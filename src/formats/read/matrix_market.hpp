#pragma once

#include "formats/read/entry_list.hpp"
#include "text/line_stream.hpp"

// One Matrix Market file of real or integer numbers. Both throw InputError with the line.
namespace qpforge::detail::formats {

/// An array of one row or column. Infinity is let through, and NaN among the first `unused` entries.
std::vector<double> read_market_vector(text::LineStream& lines, Index unused);
/// In coordinates, whose stored zeros stay, or as an array.
support::SparseRows read_market_matrix(text::LineStream& lines, Index rows, Index columns, bool must_be_symmetric,
                                       std::vector<std::string>& warnings);

}  // namespace qpforge::detail::formats
