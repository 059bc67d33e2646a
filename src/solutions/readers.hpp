#pragma once

#include <istream>

#include "solutions/answer_builder.hpp"
#include "text/line_stream.hpp"

// One reader for each format. Each takes the file from its start, and throws ParseError.
namespace qpforge::detail::solutions {

/// Reads HiGHS's styles 0 (raw) and 4 (sparse).
SolverAnswer read_highs_raw(text::LineStream& lines, AnswerBuilder& answer);
/// Reads HiGHS's style 1.
SolverAnswer read_highs_pretty(text::LineStream& lines, AnswerBuilder& answer);
/// Reads HiGHS's style -1, which has neither names nor a status.
SolverAnswer read_highs_old_raw(text::LineStream& lines, AnswerBuilder& answer);
/// Reads HiGHS's style 2, which is that of `glpsol --write`. It has no names.
SolverAnswer read_glpsol_raw(text::LineStream& lines, AnswerBuilder& answer);
/// Reads HiGHS's style 3, which is that of `glpsol --output`.
SolverAnswer read_glpsol_pretty(text::LineStream& lines, AnswerBuilder& answer);
SolverAnswer read_clp(text::LineStream& lines, AnswerBuilder& answer);
SolverAnswer read_scip(text::LineStream& lines, AnswerBuilder& answer);
/// Reads the first solution in CPLEX's XML.
SolverAnswer read_cplex(std::istream& bytes, AnswerBuilder& answer);
/// Reads Gurobi's JSON, or one object of names and values.
SolverAnswer read_json(std::istream& bytes, AnswerBuilder& answer);

/// Reads names of variables with values, as Gurobi, cuOpt, MIPLIB and spreadsheets write them.
SolverAnswer read_name_list(text::LineStream& lines, AnswerBuilder& answer);
/// Reads names of rows with values, and returns a value for each row.
std::vector<double> read_row_list(text::LineStream& lines, AnswerBuilder& answer);
/// Whether the line is a header that says which columns hold the names and the values.
bool heads_a_table_of_names(std::string_view line);
/// Returns the name on a line that may be a name with a value, and otherwise "".
std::string listed_name(std::string_view line);

}  // namespace qpforge::detail::solutions
