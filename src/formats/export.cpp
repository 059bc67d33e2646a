#include "formats/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/import.hpp"
#include "support/suggestion.hpp"
#include "text/lines.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::formats {
namespace {

struct ExportFormat {
  std::string name;  ///< "qps", "mat", "mtx", or empty if it is unknown.
  Compression compression = Compression::none;
};

/// Reads the value of --format, or the end of a file's name: "mat", "a.mps.gz".
ExportFormat parse_format_name(std::string text) {
  ExportFormat format;
  const auto take_ending = [&](std::string_view ending) {
    if (!text.ends_with(ending)) return false;
    text.resize(text.size() - ending.size());
    return true;
  };
  if (take_ending(".gz")) {
    format.compression = Compression::gzip;
  } else if (take_ending(".zst")) {
    format.compression = Compression::zstd;
  }
  const std::string last = text.substr(text.rfind('.') + 1);
  if (last == "qps" || last == "mps") format.name = "qps";
  if (last == "mat" || last == "mtx") format.name = last;
  return format;
}

ExportFormat choose_format(const ExportTarget& target, const std::optional<std::string>& asked) {
  const std::string output = target.output.string();
  if (output.empty()) throw InputError("the name of the output is empty");
  // A file that is only called "mat" has no extension, and a folder may have any.
  const std::string file = text::lower_case(target.output.filename().string());
  ExportFormat implied = parse_format_name("_" + file);
  if (implied.name == "mtx") implied.name.clear();
  ExportFormat chosen = asked ? parse_format_name(text::lower_case(*asked)) : implied;
  if (chosen.name.empty() && asked) {
    throw InputError(fmt::format("--format is {}, but must be qps, mps, mat or mtx, or one like mps.gz or mps.zst{}",
                                 text::excerpt(*asked), support::suggest_name(*asked, {"mtx", "mat", "qps", "mps"})));
  }
  if (target.is_standard_output() && chosen.name != "qps") {
    throw InputError("standard output needs --format mps, mps.gz or mps.zst; for a file called -, write ./-");
  }
  if (chosen.name.empty()) {
    throw InputError(
        fmt::format("cannot tell the format from the name {}; end it in .mps, .qps, .mps.gz, .mps.zst or .mat, or "
                    "give --format mtx for a folder of Matrix Market files",
                    output));
  }
  if (chosen.compression == Compression::none) chosen.compression = implied.compression;
  const bool name_says_more = !implied.name.empty() || implied.compression != Compression::none;
  if ((!implied.name.empty() && implied.name != chosen.name) ||
      (name_says_more && implied.compression != chosen.compression)) {
    throw InputError(fmt::format("--format {} contradicts the name {}", text::lower_case(asked.value_or("")), output));
  }
  if (chosen.compression != Compression::none && chosen.name != "qps")
    throw InputError("only QPS can be written with gzip or zstd");
  return chosen;
}

/// The call is collective, and only QPS may have several ranks.
Exported export_as(const ExportFormat& format, const store::Source& source, ExportTarget target,
                   const support::ProgressListener& progress, const parallel::Communicator& ranks) {
  target.compression = format.compression;
  ranks.run_together([&] {
    if (!target.is_standard_output()) refuse_to_overwrite_problem(target.output, target.input);
  });
  const std::unique_ptr<FormatWriter> writer = format.name == "qps"   ? make_qps_writer(target, ranks)
                                               : format.name == "mat" ? make_mat_writer(target, source.description())
                                                                      : make_mtx_writer(target);
  Survey survey = survey_instance(source, ranks, progress);
  verify::SymmetricProblem averaged;
  if (!survey.q_is_symmetric) {
    averaged = verify::symmetrise(source, ranks);
    survey = survey_instance(*averaged.source, ranks, {});
  }
  Exported exported = writer->write(averaged.source ? *averaged.source : source, survey, progress);
  exported.format = format.name;
  exported.warnings.insert(exported.warnings.begin(), averaged.warnings.begin(), averaged.warnings.end());
  for (const store::Dataset dataset : survey.mismatched) {
    exported.warnings.push_back(
        fmt::format("{} has changed since {} was generated, so its answer may be wrong; run 'qpforge verify'",
                    store::path_of(dataset), source.name()));
  }
  return exported;
}

}  // namespace

Exported export_file(const ExportTarget& target, const std::optional<std::string>& format,
                     const support::ProgressListener& progress, const parallel::Communicator& ranks) {
  const ExportFormat chosen = choose_format(target, format);  // A bad option is named before a bad file.
  OpenedProblem opened;
  ranks.run_together([&] {
    if (ranks.is_root()) opened = open_problem(target.input);
  });
  // Another program's file is read whole, and one copy of it in memory is enough.
  Index is_shared = chosen.name == "qps" && opened.format == "qpforge" ? 1 : 0;
  ranks.max({&is_shared, 1});
  Exported exported;
  ranks.run_together([&] {
    if (is_shared != 0 && !ranks.is_root()) opened = open_problem(target.input);
    if (is_shared == 0 && ranks.is_root()) exported = export_as(chosen, *opened.source, target, progress, {});
  });
  if (is_shared != 0) exported = export_as(chosen, *opened.source, target, progress, ranks);
  exported.warnings.insert(exported.warnings.begin(), opened.warnings.begin(), opened.warnings.end());
  return exported;
}

Exported export_source(const store::Source& source, const ExportTarget& target,
                       const std::optional<std::string>& format, const support::ProgressListener& progress) {
  return export_as(choose_format(target, format), source, target, progress, {});
}

}  // namespace qpforge::detail::formats
