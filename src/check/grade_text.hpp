#pragma once

#include "qpforge/check.hpp"

namespace qpforge::detail::check {

/// The table of residuals, the hints and the verdict, each line with its end.
std::string grade_text(const Grade& grade);

}  // namespace qpforge::detail::check
