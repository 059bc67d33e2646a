#include "formats/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/import.hpp"
#include "store/row_stream.hpp"
#include "support/suggestion.hpp"
#include "text/lines.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::formats {
namespace {

struct ExportFormat {
  std::string name;
  std::vector<std::string> endings;
  decltype(&qps_writer) writer;
};

ExportFormat choose_format(const std::filesystem::path& output, const std::optional<std::string>& asked) {
  if (output.empty()) throw InputError("the name of the output is empty");
  const std::vector<ExportFormat> formats{{"qps", {".qps", ".mps", ".qps.gz", ".mps.gz"}, qps_writer},
                                          {"mat", {".mat"}, mat_writer},
                                          {"mtx", {}, mtx_writer}};
  const std::string name = text::lower_case(output.filename().string());
  const auto implied = std::ranges::find_if(formats, [&](const ExportFormat& format) {
    return std::ranges::any_of(format.endings, [&](const std::string& ending) { return name.ends_with(ending); });
  });
  const auto chosen = asked ? std::ranges::find(formats, text::lower_case(*asked), &ExportFormat::name) : implied;
  if (chosen == formats.end() && asked) {
    throw InputError(fmt::format("--format is {}, but must be qps, mat or mtx{}", text::excerpt(*asked),
                                 support::suggestion(*asked, {"qps", "mat", "mtx"})));
  }
  if (chosen == formats.end()) {
    throw InputError(
        fmt::format("cannot tell the format from the name {}; end it in .qps, .qps.gz or .mat, or give "
                    "--format mtx for a folder of Matrix Market files",
                    output.string()));
  }
  if (implied != formats.end() && implied != chosen) {
    throw InputError(fmt::format("--format {} contradicts the name {}", chosen->name, output.string()));
  }
  if (name.ends_with(".gz") && chosen->name != "qps") throw InputError("only QPS can be written with gzip");
  return *chosen;
}

/// Reports progress as the entries of Q and A are read, which each phase does once.
class WatchedSource final : public store::Source {
 public:
  WatchedSource(const store::Source& source, const char* phase, const support::ProgressListener& progress)
      : source_(source), phase_(phase), progress_(progress) {}

  const store::Description& description() const override { return source_.description(); }
  Names names() const override { return source_.names(); }
  std::string name() const override { return source_.name(); }
  void read(store::Dataset dataset, Index first, std::span<Index> part) const override {
    source_.read(dataset, first, part);
  }
  void read(store::Dataset dataset, Index first, std::span<double> part) const override {
    source_.read(dataset, first, part);
    if (dataset == store::Dataset::q_data || dataset == store::Dataset::a_data)
      done_ += static_cast<double>(part.size());
    const auto total = static_cast<double>(store::entry_count(source_, store::matrix_q) +
                                           store::entry_count(source_, store::matrix_a));
    if (progress_ && total > 0) progress_(phase_, done_, total, "nonzeros");
  }

 private:
  const store::Source& source_;
  const char* phase_;
  const support::ProgressListener& progress_;
  mutable double done_ = 0;
};

}  // namespace

Exported export_file(const ExportTarget& target, const std::optional<std::string>& format,
                     const support::ProgressListener& progress) {
  choose_format(target.output, format);  // A bad option is named before a bad file.
  const OpenedProblem opened = open_problem(target.input);
  Exported exported = export_source(*opened.source, target, format, progress);
  exported.warnings.insert(exported.warnings.begin(), opened.warnings.begin(), opened.warnings.end());
  return exported;
}

Exported export_source(const store::Source& source, const ExportTarget& target,
                       const std::optional<std::string>& format, const support::ProgressListener& progress) {
  const ExportFormat chosen = choose_format(target.output, format);
  refuse_to_overwrite_problem(target.output, target.input);
  const std::unique_ptr<FormatWriter> writer = chosen.writer(target, source.description());
  Survey survey = survey_instance(WatchedSource(source, "checking", progress));
  verify::SymmetricProblem averaged;
  if (!survey.q_is_symmetric) {
    averaged = verify::symmetrise(source);
    survey = survey_instance(*averaged.source);
  }
  const WatchedSource watched(averaged.source ? *averaged.source : source, "exporting", progress);
  Exported exported{chosen.name, writer->write(watched, survey), writer->warnings(survey)};
  exported.warnings.insert(exported.warnings.begin(), averaged.warnings.begin(), averaged.warnings.end());
  for (const store::Dataset dataset : survey.mismatched) {
    exported.warnings.push_back(
        fmt::format("{} has changed since {} was generated, so its answer may be wrong; run 'qpforge verify'",
                    store::path_of(dataset), source.name()));
  }
  return exported;
}

}  // namespace qpforge::detail::formats
