#pragma once

#include <string>

#include "qpforge/single_precision.hpp"
#include "store/description.hpp"
#include "store/partial.hpp"

// What `info` prints.
namespace qpforge::detail::cli {

void print_instance_info(const std::string& file, const std::string& format, const store::Description& instance,
                         const std::optional<SinglePrecision>& single_precision, bool json);
void print_partial_info(const std::string& file, const store::PartialProgress& progress, bool json);

}  // namespace qpforge::detail::cli
