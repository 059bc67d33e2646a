#include <fmt/format.h>

#include <cmath>
#include <list>

#include "formats/mtx_names.hpp"
#include "formats/write/entries.hpp"
#include "formats/write/text_output.hpp"
#include "formats/write/writers.hpp"
#include "store/name_text.hpp"
#include "support/atomic_file.hpp"

// This file writes a folder of Matrix Market files, with problem.json for the scalars and the claims.
namespace qpforge::detail::formats {
namespace {

namespace fs = std::filesystem;

// The format wants the lower triangle, which is the upper one with its indices swapped.
void write_mtx_q(verify::Scan& scan, const Survey& survey, TextOutput& out) {
  out.line("%%MatrixMarket matrix coordinate real symmetric");
  out.line(scan.description().n, " ", scan.description().n, " ", survey.q_triangle);
  for_each_entry(scan, store::matrix_q, [&](const MatrixEntry& entry) {
    if (entry.column >= entry.row) out.line(entry.column + 1, " ", entry.row + 1, " ", entry.value);
  });
}

void write_mtx_a(verify::Scan& scan, TextOutput& out) {
  const store::Source& source = scan.source();
  out.line("%%MatrixMarket matrix coordinate real general");
  out.line(source.description().m, " ", source.description().n, " ", store::entry_count(source, store::matrix_a));
  for_each_entry(scan, store::matrix_a,
                 [&](const MatrixEntry& entry) { out.line(entry.row + 1, " ", entry.column + 1, " ", entry.value); });
}

void write_mtx_vector(const store::Source& source, store::Dataset dataset, TextOutput& out) {
  const Index length = source.description().lengths[dataset].value_or(0);
  out.line("%%MatrixMarket matrix array real general");
  out.line(length, " 1");
  VectorCursor cursor(source, dataset);
  for (Index k = 0; k < length; ++k) out.line(cursor.next());
}

void write_problem_json(const store::Description& description, TextOutput& out) {
  const std::string constant = description.objective_constant == 0
                                   ? ""
                                   : fmt::format(R"(, "objective_constant": {})", description.objective_constant);
  std::string answer;
  if (const std::optional<Claims>& claims = description.claims) {
    const std::string objective = std::isfinite(claims->objective) ? fmt::format("{}", claims->objective) : "null";
    answer = fmt::format(R"(, "status": "{}", "objective": {}, "exact": {}, "primal_unique": {}, "dual_unique": {})",
                         name_of(claims->status), objective, claims->exact, claims->primal_unique, claims->dual_unique);
    if (const double bound = claims->objective_error_bound.value_or(NAN); std::isfinite(bound))
      answer += fmt::format(R"(, "objective_error_bound": {})", bound);
  }
  out.line(R"({"n": )", description.n, R"(, "m": )", description.m, R"(, "equalities": )", description.equalities,
           constant, answer, "}");
}

/// Makes a folder if it is missing, and removes it again if nothing was put in it.
class OutputFolder {
 public:
  explicit OutputFolder(fs::path path) : path_(std::move(path)) {
    std::error_code error;
    if (fs::is_directory(path_, error)) return;
    if (fs::exists(path_, error)) throw InputError(path_.string() + " is a file; --format mtx writes a folder");
    made_ = fs::create_directory(path_, error);
    if (error) support::throw_file_error("create the folder", path_, error.value());
  }
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder() {
    std::error_code not_empty;
    if (made_) fs::remove(path_, not_empty);
  }

 private:
  fs::path path_;
  bool made_ = false;
};

class MtxWriter final : public FormatWriter {
 public:
  explicit MtxWriter(const ExportTarget& target) : target_(target), folder_(target.output) {
    for (const std::string& name : all_mtx_names()) {
      support::refuse_to_overwrite_input(target.output / name, target.input);
      support::check_output(target.output / name, target.force);
    }
  }

  Exported write(const store::Source& source, const Survey& survey,
                 const support::ProgressListener& progress) override {
    const parallel::Communicator alone;
    verify::Scan scan(source, alone, progress);
    scan.begin_phase("exporting", 1, 1);
    std::list<support::AtomicFile> files;
    Exported written;
    const auto add = [&](const fs::path& name, const auto& write_lines) {
      written.files.push_back(target_.output / name);
      TextOutput out(files.emplace_back(written.files.back(), target_.force).partial());
      write_lines(out);
      out.flush();
      written.bytes += static_cast<Index>(fs::file_size(files.back().partial()));
    };
    add("Q.mtx", [&](TextOutput& out) { write_mtx_q(scan, survey, out); });
    add("A.mtx", [&](TextOutput& out) { write_mtx_a(scan, out); });
    std::vector<fs::path> stale{"problem.json"};
    for (const store::Dataset vector : mtx_vectors) {
      // SciPy 1.17 dies of a division by zero on an array with no rows.
      if (source.description().lengths[vector].value_or(0) == 0) {
        stale.emplace_back(mtx_name(vector));
      } else {
        add(mtx_name(vector), [&](TextOutput& out) { write_mtx_vector(source, vector, out); });
      }
    }
    if (const Names names = source.names(); names.empty()) {
      stale.emplace_back("names.txt");
    } else {
      std::string text = store::name_text(names, source.description().n, source.description().m);
      text.pop_back();  // line() adds the last line break again.
      add("names.txt", [&](TextOutput& out) { out.line(text); });
    }
    add("problem.json", [&](TextOutput& out) { write_problem_json(source.description(), out); });

    // An earlier export's bounds must not pass for this one's, so its other files are removed. problem.json is removed
    // first and committed last: a folder that has one is whole.
    for (const fs::path& name : stale) {
      std::error_code error;
      if (target_.force) fs::remove(target_.output / name, error);
      if (error) support::throw_file_error("remove", target_.output / name, error.value());
    }
    for (support::AtomicFile& file : files) file.commit();
    return written;
  }

 private:
  ExportTarget target_;
  OutputFolder folder_;
};

}  // namespace

std::unique_ptr<FormatWriter> make_mtx_writer(const ExportTarget& target) {
  return std::make_unique<MtxWriter>(target);
}

}  // namespace qpforge::detail::formats
