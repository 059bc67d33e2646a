#pragma once

#include "check/answer.hpp"
#include "check/shared_file.hpp"

// Converts another solver's file to our conventions. Every function is collective.
namespace qpforge::detail::check {

/// Returns the answer with our status and signs. Throws InputError if the file may be cut short, and its values
/// contradict the objective that it states.
Answer translate_solver_answer(const SharedSolverAnswer& file, const std::string& path, verify::Scan& scan);

/// Negates λ if the files have the names that cuPDLPx gives its two vectors, and the negated λ fits far better.
void adopt_cupdlpx_signs(const AnswerFiles& files, verify::Scan& scan, Answer& answer);

/// Returns a hint for a vector that has `surplus` entries beyond x, if Gurobi's variables for ranged rows can explain
/// them.
std::optional<std::string> ranged_rows_hint(verify::Scan& scan, Index surplus);

}  // namespace qpforge::detail::check
