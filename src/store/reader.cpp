#include "store/reader.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "recipe/recipe_text.hpp"
#include "store/attributes.hpp"
#include "store/checkpoint.hpp"
#include "store/crash_handler.hpp"
#include "store/lengths.hpp"
#include "store/name_text.hpp"
#include "store/partial.hpp"
#include "store/stored_array.hpp"
#include "support/atomic_file.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace qpforge::detail::store {
namespace {

template <class Work>
void run_with_file_name(const std::string& name, long cpu_seconds, Work work) {
  const hdf5::Guard guard;
  const hdf5::CrashScope crash_scope(name, cpu_seconds);
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(name + ": " + error.what());
  } catch (const ResourceError& error) {
    throw ResourceError(name + ": " + error.what());
  }
}

void refuse_unreadable(const std::filesystem::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    const std::string cause = std::strerror(errno);
    const auto partial = partial_progress(support::partial_path(path));
    throw InputError(cause + (partial ? "; an unfinished run of generate left it " + partial->summary() : ""));
  }
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError("it is a folder, not a file");
  if (!std::filesystem::is_regular_file(path, ignored)) throw InputError("it is not a regular file, as HDF5 needs");
}

/// Opens the file, or shares a handle that this process has to it. HDF5 refuses to open a file that the process already
/// holds with other settings, such as those for locking.
hdf5::Handle open_or_share(const std::filesystem::path& path, hid_t access) {
  hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  if (file.is_open()) return file;
  const std::string cause = hdf5::last_error();
  for (const hdf5::Handle& holder : hdf5::find_open_handles(path)) {
    const hdf5::Handle settings(H5Fget_access_plist(holder));
    if (H5Pget_driver(settings) == H5FD_SEC2)
      return hdf5::Handle(hdf5::check_call<InputError>(H5Freopen(holder), "this process holds it open"));
  }
  if (cause.find("already open for write") == std::string::npos)
    throw InputError("it is cut short or damaged: " + cause);
  throw InputError("it is open for writing, or its writer did not close it; close it there, or run 'h5clear -s' on it");
}

hdf5::Handle open_to_read(const std::filesystem::path& path, FileKind kind) {
  refuse_unreadable(path);
  if (const auto partial = kind == FileKind::finished_partial ? std::nullopt : partial_progress(path)) {
    throw InputError("it is a partial file, not an instance: " + partial->summary() +
                     "; generate --resume finishes it");
  }
  if (kind != FileKind::finished_partial && has_partial_mark(support::RawFile(path, O_RDONLY))) {
    throw InputError("it is a partial file whose checkpoint is damaged, so --resume cannot finish it");
  }
  if (!is_hdf5(path)) throw InputError("it is not an HDF5 file");
  const hdf5::Handle access(H5Pcreate(H5P_FILE_ACCESS));
  hdf5::check_call(H5Pset_fapl_sec2(access), "cannot choose the file driver");
  // Locks fail on some cluster file systems, and a finished file is never written again.
  hdf5::check_call(H5Pset_file_locking(access, false, true), "cannot turn off file locking");
  // HDF5's sieve buffer would turn each probe of indptr into a read of 64 KiB, and copy small blocks twice.
  hdf5::check_call(H5Pset_sieve_buf_size(access, 0), "cannot turn off the sieve buffer");
  hdf5::Handle file = open_or_share(path, access);
  // HDF5 shares a file that this process is writing. Datasets are read past its caches, so those must be flushed.
  if (unsigned intent = 0; H5Fget_intent(file, &intent) >= 0 && (intent & H5F_ACC_RDWR) != 0) {
    for (const hdf5::Handle& holder : hdf5::find_open_handles(path))
      hdf5::check_call(H5Fflush(holder, H5F_SCOPE_LOCAL), "cannot flush what this process has written to it");
  }
  return file;
}

// Opening takes milliseconds, except that the chunks of a large chunked file must be counted.
long cpu_seconds_to_open(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(path, error);
  return 2 + (error ? 0 : static_cast<long>(bytes / 10'000'000));
}

}  // namespace

struct Reader::File {
  std::string name;
  hdf5::Handle handle;
  StripedFile bytes;
  PerDataset<std::unique_ptr<hdf5::StoredArray>> arrays;
  Description description;
  Unwritten unwritten = Unwritten::refuse;

  void open_arrays(bool solution_only) {
    for (const Dataset dataset : all_datasets) {
      const std::string path = path_of(dataset);
      if ((solution_only && !path.starts_with("/solution")) || !hdf5::has_object(handle, path)) continue;
      arrays[dataset] = std::make_unique<hdf5::StoredArray>(handle, bytes, path, holds_indices(dataset),
                                                            unwritten == Unwritten::read_as_zeros);
      description.lengths[dataset] = arrays[dataset]->length();
    }
    description.n = description.lengths[solution_only ? Dataset::x : Dataset::p].value_or(0);
    description.m = description.lengths[solution_only ? Dataset::lambda : Dataset::b].value_or(0);
    description.wide_indices = arrays[Dataset::q_indices] && arrays[Dataset::q_indices]->has_type(H5T_STD_I64LE);
  }

  // Other programs may store any number type, but a file with a recipe was generated as float64.
  void check_generated_types() const {
    for (const Dataset dataset : all_datasets) {
      if (!arrays[dataset] || holds_indices(dataset)) continue;
      if (arrays[dataset]->has_type(H5T_IEEE_F64LE) || arrays[dataset]->has_type(H5T_IEEE_F64BE)) continue;
      throw InputError(fmt::format(
          "{} has the wrong type: it was generated as float64; if the change is meant, delete the attribute 'recipe'",
          path_of(dataset)));
    }
  }

  void describe(bool solution_only) {
    check_format(handle, !solution_only);
    const bool has_solution = hdf5::has_object(handle, "/solution");
    if (solution_only && !has_solution) throw InputError("it has no /solution group");
    open_arrays(solution_only);
    if (!solution_only && has_solution && !description.has(Dataset::p) && !hdf5::has_object(handle, "/Q")) {
      throw InputError("it is a solution with no problem; check takes it as an answer, and load_solution() reads it");
    }
    if (!solution_only) check_lengths(description);
    read_attributes(handle, has_solution, description);
    if (solution_only) return;
    check_lengths(description);  // This second check includes the ray, whose length depends on the status.
    if (!description.recipe.empty()) check_generated_types();
  }

  template <class T>
  void read(Dataset dataset, Index first, std::span<T> part) const {
    run_with_file_name(name, 0, [&] {
      if (!arrays[dataset]) throw InputError(fmt::format("the dataset {} is missing", path_of(dataset)));
      if (first < 0 || std::ssize(part) > arrays[dataset]->length() - first) {
        throw InputError(fmt::format("{} has no entries {} to {}", path_of(dataset), first, first + std::ssize(part)));
      }
      arrays[dataset]->read(first, part);
    });
  }
};

Reader::Reader(const std::filesystem::path& path, FileKind kind, Unwritten unwritten)
    : file_(std::make_unique<File>()) {
  file_->unwritten = unwritten;
  file_->name = path.string();
  run_with_file_name(file_->name, cpu_seconds_to_open(path), [&] {
    file_->handle = open_to_read(path, kind);
    file_->bytes = hdf5::striped_file_of(file_->handle);
    file_->describe(kind == FileKind::solution);
  });
}

Reader::~Reader() = default;

const Description& Reader::description() const { return file_->description; }
std::string Reader::name() const { return file_->name; }
void Reader::read(Dataset dataset, Index first, std::span<double> part) const { file_->read(dataset, first, part); }
void Reader::read(Dataset dataset, Index first, std::span<Index> part) const { file_->read(dataset, first, part); }

Names Reader::names() const {
  Names names;
  run_with_file_name(name(), 0, [&] {
    if (!description().has(Dataset::p) || !hdf5::has_object(file_->handle, names_path)) return;
    const hdf5::StoredArray stored(file_->handle, file_->bytes, names_path, true, false);
    if (3 * static_cast<double>(stored.length()) > std::max(1e6, support::available_memory())) {
      throw ResourceError("its names do not fit the memory");
    }
    std::string text(stored.length(), '\0');
    stored.read(0, std::span(text));
    names = parse_names(text, description().n, description().m, names_path);
  });
  return names;
}

std::vector<double> read_all(const Source& source, Dataset dataset) {
  const Index length = source.description().lengths[dataset].value_or(0);
  if (length == 0) return {};
  const double bytes = static_cast<double>(length) * sizeof(double);
  if (const double available = support::available_memory(); bytes > available) {
    throw ResourceError(fmt::format("{}: {} takes {}, and {} of memory are available", source.name(), path_of(dataset),
                                    support::format_bytes(bytes), support::format_bytes(available)));
  }
  std::vector<double> values(length);
  source.read(dataset, 0, std::span(values));
  return values;
}

std::string config_text(const Source& source) {
  return recipe::config_text(source.description().recipe, [&](std::string_view name) {
    return read_all(source, name == "x" ? Dataset::x : name == "lambda" ? Dataset::lambda : Dataset::eigenvalues);
  });
}

bool is_hdf5(const std::filesystem::path& path) {
  std::error_code ignored;
  const hdf5::Guard guard;
  return std::filesystem::is_regular_file(path, ignored) && H5Fis_hdf5(path.c_str()) > 0;
}

}  // namespace qpforge::detail::store
