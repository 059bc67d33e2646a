#pragma once

#include <string>

#include "store/description.hpp"
#include "store/partial.hpp"

// What `info` prints.
namespace qpforge {

void print_instance_info(const std::string& file, const Description& instance, bool json);
void print_partial_info(const std::string& file, const PartialProgress& progress, bool json);

}  // namespace qpforge
