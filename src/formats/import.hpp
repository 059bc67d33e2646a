#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "store/reader.hpp"

namespace qpforge::detail::formats {

struct OpenedProblem {
  std::shared_ptr<store::Source> source;
  std::string format;                 ///< "qpforge", "qps", "lp", "mat", "npz" or "mtx".
  std::vector<std::string> warnings;  ///< Where other programs may read the file differently. Each names the file.
};

/// Opens an instance, which is then read in parts, or reads the whole of a QPS, LP, .mat or .npz file or a Matrix
/// Market folder. The content tells which it is. Throws InputError, with the line where there is one.
OpenedProblem open_problem(const std::filesystem::path& path, store::Unwritten unwritten = store::Unwritten::refuse);
/// Opens the problem on every rank, or throws on every rank. The call is collective.
OpenedProblem open_problem(const std::filesystem::path& path, const parallel::Communicator& ranks);
/// Opens a solution file, an instance, or a Matrix Market folder with an answer.
std::shared_ptr<store::Source> open_solution(const std::filesystem::path& path,
                                             store::Unwritten unwritten = store::Unwritten::refuse);

/// Calls support::refuse_to_overwrite_input() for `input` and, in case it is a Matrix Market folder, for its files.
void refuse_to_overwrite_problem(const std::filesystem::path& output, const std::filesystem::path& input);

}  // namespace qpforge::detail::formats
