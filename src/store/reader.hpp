#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "store/source.hpp"

namespace qpforge::detail::store {

enum class FileKind {
  instance,
  solution,          ///< Only /solution is looked at, and n and m are the lengths of its x and lambda, or 0.
  finished_partial,  ///< An instance that `generate` has written in full but not yet renamed.
};

/// What a Reader does with a long dataset whose entries were not all written. Such a dataset suggests a damaged shape,
/// with which a pass over the whole file might never finish.
enum class Unwritten { refuse, read_as_zeros };

/// A file open for reading in this process alone. Under MPI, construct and read inside Communicator::run_together.
/// A damaged file, a partial one and one that points into other files are refused with an InputError naming the path.
class Reader final : public Source {
 public:
  explicit Reader(const std::filesystem::path& path, FileKind kind = FileKind::instance,
                  Unwritten unwritten = Unwritten::refuse);
  ~Reader() override;

  const Description& description() const override;
  void read(Dataset dataset, Index first, std::span<double> part) const override;
  void read(Dataset dataset, Index first, std::span<Index> part) const override;
  Names names() const override;
  std::string name() const override;

 private:
  struct File;
  std::unique_ptr<File> file_;
};

/// Reads a whole dataset, or returns an empty vector if it is absent. Throws ResourceError if it would not fit in
/// memory.
std::vector<double> read_all(const Source& source, Dataset dataset);
/// The instance's recipe as text that --config takes, with the user's vectors written out.
std::string config_text(const Source& source);

/// Whether a file has HDF5's signature, and so is neither text nor .npy.
bool is_hdf5(const std::filesystem::path& path);

}  // namespace qpforge::detail::store
