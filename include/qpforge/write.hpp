#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "qpforge/mpi.hpp"
#include "qpforge/problem.hpp"
#include "qpforge/recipe.hpp"

// Writes instance and solution files. A file gets its name only once it is whole and on disk, so a failure leaves an
// earlier file as it was. The functions throw InputError for a bad argument or a file that exists, and ResourceError
// for a failed write.
namespace qpforge {

struct WriteOptions {
  bool force = false;  ///< Overwrite a file that exists.
};

/// Writes an instance file, and returns the warnings. The problem must be well formed, and a Q that is asymmetric only
/// by rounding is averaged with its transpose. The answer and its claims are stored unchecked.
std::vector<std::string> write(const Instance& instance, const std::filesystem::path& path,
                               const WriteOptions& options = {});
/// Writes a solution file, as `qpforge check` takes it. The answer may hold NaN and infinity.
void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options = {});

/// The flags of `qpforge generate` that are no part of the recipe.
struct GenerateFileOptions {
  bool force = false;         ///< Overwrite a file that exists.
  bool resume = false;        ///< Go on where a killed run stopped.
  bool verify = true;         ///< Read the file back, and throw CheckFailed if it is wrong.
  bool wide_indices = false;  ///< Store 64-bit column indices even where 32 bits would do.
};

/// Writes the file that `qpforge generate` writes, byte for byte and in as little memory, and returns the warnings. The
/// call needs no MPI_Init.
std::vector<std::string> generate_file(const Recipe& recipe, const std::filesystem::path& path,
                                       const GenerateFileOptions& options = {});
#ifndef QPFORGE_NO_MPI
/// Writes a recipe's file, with the work shared among `ranks`, and returns the warnings. The call is collective: every
/// rank passes the same arguments, and an error is thrown on all of them.
std::vector<std::string> generate_file(const Recipe& recipe, const std::filesystem::path& path, MPI_Comm ranks,
                                       const GenerateFileOptions& options = {});
#endif

}  // namespace qpforge
