#pragma once

#include "check/answer.hpp"
#include "check/shared_file.hpp"

// What it takes to grade another solver's file by our conventions. Every function is collective.
namespace qpforge::detail::check {

/// The answer with our status and signs. Throws InputError if the values contradict the objective that the file states
/// and it may be cut short.
Answer translate(const SharedSolverAnswer& file, const std::string& path, verify::Scan& scan);

/// Negates λ if the files are called as cuPDLPx calls its two vectors, and λ fits far better so.
void adopt_cupdlpx_signs(const AnswerFiles& files, verify::Scan& scan, Answer& answer);

/// What to say of a vector that has `surplus` entries beyond x, if Gurobi's variables for ranged rows can explain them.
std::optional<std::string> ranged_rows_hint(verify::Scan& scan, Index surplus);

}  // namespace qpforge::detail::check
