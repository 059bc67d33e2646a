#include "formats/import.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "formats/mtx_names.hpp"
#include "formats/readers.hpp"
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

std::string first_bytes(const support::RawFile& file, Index count) {
  std::string bytes(count, '\0');
  bytes.resize(file.read(0, bytes.data(), count));
  return bytes;
}

// Whatever is none of the others goes to store::Reader, which says what is wrong with it.
std::string format_of(const fs::path& path) {
  std::error_code ignored;
  if (fs::exists(path / "problem.json", ignored) || fs::exists(path / "Q.mtx", ignored)) return "mtx";
  if (!fs::is_regular_file(path, ignored) || access(path.c_str(), R_OK) != 0) return "qpforge";
  const std::string start = first_bytes(support::RawFile(path, O_RDONLY), 4096);
  if (start.starts_with("MATLAB ")) return "mat";
  if (start.starts_with("\x1F\x8B")) return "qps";
  return text::looks_binary(start) || start.starts_with("\x89HDF") || store::is_hdf5(path) ? "qpforge" : "qps";
}

text::LineStream lines_of(const fs::path& path) { return {text::file_bytes(path.string()), path.string()}; }

Imported read_mat_file(const fs::path& path) {
  const support::RawFile file(path, O_RDONLY);
  // The bytes, the arrays in them, and those again as lists of entries.
  if (7 * static_cast<double>(file.size()) > support::available_memory()) {
    throw ResourceError(path.string() + ": it is too large to read with the memory that is free");
  }
  return read_mat(first_bytes(file, file.size()), path.string());
}

Imported read_mtx_folder(const fs::path& folder) {
  std::error_code ignored;
  const auto open = [&](const std::string& name) {
    if (!fs::exists(folder / name, ignored)) return std::optional<text::LineStream>();
    if (!fs::is_regular_file(folder / name, ignored))
      throw InputError((folder / name).string() + " is not a regular file");
    return std::optional(lines_of(folder / name));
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

}  // namespace

OpenedProblem open_problem(const fs::path& path, store::Unwritten unwritten) {
  OpenedProblem opened{nullptr, format_of(path), {}};
  if (opened.format == "qpforge") {
    opened.source = std::make_shared<store::Reader>(path, store::FileKind::instance, unwritten);
    return opened;
  }
  Imported problem = opened.format == "qps"   ? read_qps(lines_of(path))
                     : opened.format == "mat" ? read_mat_file(path)
                                              : read_mtx_folder(path);
  for (const std::string& warning : problem.warnings) opened.warnings.push_back(path.string() + ": " + warning);
  opened.source = std::make_shared<ImportedSource>(path, std::move(problem));
  return opened;
}

OpenedProblem open_problem(const fs::path& path, const parallel::Communicator& ranks) {
  OpenedProblem opened;
  ranks.together([&] { opened = open_problem(path); });
  return opened;
}

std::shared_ptr<store::Source> open_solution(const fs::path& path, store::Unwritten unwritten) {
  if (format_of(path) != "mtx") return std::make_shared<store::Reader>(path, store::FileKind::solution, unwritten);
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
