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
  std::vector<std::string> warnings;  ///< Where another reader may see another problem. Each names the file.
};

/// Opens an instance, which is then read in parts, or reads the whole of a QPS, LP, .mat or .npz file or a Matrix
/// Market folder. The content tells which it is. Throws InputError, with the line where there is one.
OpenedProblem open_problem(const std::filesystem::path& path, store::Unwritten unwritten = store::Unwritten::refuse);
/// Collective. Opens it on every rank, or throws on every rank.
OpenedProblem open_problem(const std::filesystem::path& path, const parallel::Communicator& ranks);
/// A solution file, an instance or a Matrix Market folder with an answer.
std::shared_ptr<store::Source> open_solution(const std::filesystem::path& path,
                                             store::Unwritten unwritten = store::Unwritten::refuse);

/// As support::refuse_to_overwrite_input, but it knows the files of a folder too.
void refuse_to_overwrite_problem(const std::filesystem::path& output, const std::filesystem::path& input);

}  // namespace qpforge::detail::formats
