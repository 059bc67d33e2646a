#include "generate/generation.hpp"

#ifndef QPFORGE_NO_MPI
#include "parallel/mpi.hpp"
#endif

namespace qpforge {
namespace {

std::vector<std::string> generate_on_ranks(const detail::parallel::Communicator& world, const Recipe& recipe,
                                           const std::filesystem::path& path, const GenerateFileOptions& options) {
  std::vector<std::string> warnings;
  detail::generate::generate_to_file(recipe, path, world, options,
                                     {.warn = [&](const std::string& text) { warnings.push_back(text); }});
  return warnings;
}

}  // namespace

std::vector<std::string> generate_file(const Recipe& recipe, const std::filesystem::path& path,
                                       const GenerateFileOptions& options) {
  return generate_on_ranks(detail::parallel::Communicator(), recipe, path, options);
}

#ifndef QPFORGE_NO_MPI
std::vector<std::string> generate_file(const Recipe& recipe, const std::filesystem::path& path, MPI_Comm ranks,
                                       const GenerateFileOptions& options) {
  return generate_on_ranks(detail::parallel::Communicator(detail::parallel::make_transport(ranks)), recipe, path,
                           options);
}
#endif

}  // namespace qpforge
