#pragma once

#include "qpforge/check.hpp"

namespace qpforge::detail::check {

/// Formats the table of residuals, the hints, the notes and the verdict. Every line ends with a newline.
std::string grade_text(const Grade& grade);

}  // namespace qpforge::detail::check
