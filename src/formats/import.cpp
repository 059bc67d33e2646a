#include "formats/import.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "formats/mtx_names.hpp"
#include "formats/read/format_detection.hpp"
#include "formats/read/readers.hpp"
#include "store/lengths.hpp"
#include "store/memory_source.hpp"
#include "store/name_text.hpp"
#include "store/row_stream.hpp"
#include "support/atomic_file.hpp"
#include "support/memory.hpp"
#include "support/raw_file.hpp"
#include "text/encoding.hpp"
#include "text/input_file.hpp"

namespace qpforge::detail::formats {
namespace {

namespace fs = std::filesystem;

class ImportedSource final : public store::MemorySource {
 public:
  ImportedSource(const fs::path& path, Imported problem)
      : MemorySource(path.string(), std::move(problem.facts)),
        q_(std::move(problem.Q)),
        a_(std::move(problem.A)),
        vectors_(std::move(problem.vectors)) {
    add(store::matrix_q, q_);
    add(store::matrix_a, a_);
    for (const store::Dataset dataset : store::all_datasets) {
      if (const auto& vector = vectors_[dataset]) add(dataset, vector->data(), std::ssize(*vector));
    }
    try {
      store::check_lengths(description());
    } catch (const InputError& error) {
      throw InputError(path.string() + ": " + error.what());
    }
  }

 private:
  support::SparseRows q_;
  support::SparseRows a_;
  decltype(Imported::vectors) vectors_;
};

bool is_mtx_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path / "problem.json", ignored) || fs::exists(path / "Q.mtx", ignored);
}

// An unreadable file, or an uncompressed binary one of no known format, counts as "qpforge". So it goes to
// store::Reader, which says what is wrong with it.
std::string detect_path_format(const fs::path& path) {
  if (is_mtx_folder(path)) return "mtx";
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || access(path.c_str(), R_OK) != 0) return "qpforge";
  std::string start(detection_bytes, '\0');
  start.resize(text::file_bytes(path.string())(start));
  std::string stored(8, '\0');
  stored.resize(support::RawFile(path, O_RDONLY).read(0, stored.data(), std::ssize(stored)));
  const bool is_compressed = !start.starts_with(stored);
  if (is_compressed && start.starts_with("\x89HDF")) {
    throw InputError(path.string() + ": it is a compressed HDF5 file, which can only be read once it is unpacked");
  }
  std::string format = detect_format(start, path.string());
  if (is_compressed) return format == "qpforge" ? "qps" : format;
  return format == "qps" && store::is_hdf5(path) ? "qpforge" : format;  // Text may precede HDF5's own header.
}

text::LineStream open_lines(const fs::path& path) { return {text::file_bytes(path.string()), path.string()}; }

std::string read_whole_file(const fs::path& path) {
  constexpr std::size_t block = 1 << 20;
  constexpr double copies = 7;  // Memory holds the bytes, their arrays, and those again as lists of entries.
  const double most = support::available_memory() / copies;
  const std::size_t stored = fs::file_size(path);
  const text::ByteSource source = text::file_bytes(path.string());
  std::string bytes;
  for (std::size_t count = block; count == block;) {
    const std::size_t done = bytes.size();
    if (static_cast<double>(std::max(done, stored)) > most) {
      throw ResourceError(path.string() + ": it is too large to read with the memory that is free");
    }
    if (done > std::max(256 * block, 100 * stored)) {
      throw InputError(path.string() + ": it unpacks to over 100 times its size; if it is sound, unpack it first");
    }
    bytes.reserve(std::max(done, stored) + block);
    bytes.resize(done + block);
    count = source({bytes.data() + done, block});
    bytes.resize(done + count);
  }
  return bytes;
}

Imported read_mtx_folder(const fs::path& folder) {
  std::error_code ignored;
  const auto open = [&](const std::string& name) {
    if (!fs::exists(folder / name, ignored)) return std::optional<text::LineStream>();
    if (!fs::is_regular_file(folder / name, ignored))
      throw InputError((folder / name).string() + " is not a regular file");
    return std::optional(open_lines(folder / name));
  };
  Imported problem = read_mtx(open, folder.string());
  if (const fs::path names = folder / "names.txt"; fs::is_regular_file(names, ignored)) {
    const std::string bytes = text::read_input(names.string(), text::largest_input_bytes, "names");
    std::string decoded;
    problem.facts.names = store::parse_names(text::decode_text(bytes, names.string(), decoded), problem.facts.n,
                                             problem.facts.m, names.string());
  }
  return problem;
}

Imported read_as(const std::string& format, const fs::path& path) {
  if (format == "qps") return read_qps(open_lines(path));
  if (format == "lp") return read_lp(text::file_bytes(path.string()), path.string());
  if (format == "mat") return read_mat(read_whole_file(path), path.string());
  if (format == "npz") return read_npz(read_whole_file(path), path.string());
  return read_mtx_folder(path);
}

}  // namespace

OpenedProblem open_problem(const fs::path& path, store::Unwritten unwritten) {
  OpenedProblem opened{nullptr, detect_path_format(path), {}};
  if (opened.format == "qpforge") {
    opened.source = std::make_shared<store::Reader>(path, store::FileKind::instance, unwritten);
    return opened;
  }
  Imported problem = read_as(opened.format, path);
  for (const std::string& warning : problem.warnings) opened.warnings.push_back(path.string() + ": " + warning);
  opened.source = std::make_shared<ImportedSource>(path, std::move(problem));
  return opened;
}

OpenedProblem open_problem(const fs::path& path, const parallel::Communicator& ranks) {
  OpenedProblem opened;
  ranks.run_together([&] { opened = open_problem(path); });
  return opened;
}

std::shared_ptr<store::Source> open_solution(const fs::path& path, store::Unwritten unwritten) {
  if (!is_mtx_folder(path)) return std::make_shared<store::Reader>(path, store::FileKind::solution, unwritten);
  std::shared_ptr<store::Source> source = open_problem(path).source;
  if (!source->description().claims) throw InputError(path.string() + ": the folder holds no answer");
  return source;
}

void refuse_to_overwrite_problem(const fs::path& output, const fs::path& input) {
  support::refuse_to_overwrite_input(output, input);
  if (input.empty()) return;
  for (const std::string& name : all_mtx_names()) support::refuse_to_overwrite_input(output, input / name);
}

}  // namespace qpforge::detail::formats
