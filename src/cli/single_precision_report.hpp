#pragma once

#include "cli/output.hpp"
#include "qpforge/single_precision.hpp"

// What `info` and `verify` print about a cast to float32.
namespace qpforge::detail::cli {

std::string single_precision_text(const SinglePrecision& found);
Json single_precision_as_json(const std::optional<SinglePrecision>& found);

}  // namespace qpforge::detail::cli
