#include <fmt/format.h>

#include <cmath>

#include "formats/write/qps_sections.hpp"
#include "formats/write/writers.hpp"
#include "support/units.hpp"
#include "text/lines.hpp"

// This file writes MPS with a QUADOBJ section, in the free format unless names with blanks need the fixed one.
namespace qpforge::detail::formats {
namespace {

// Chooses the problem's name. Clp looks for its keywords, such as FREE and IEEE, anywhere on the NAME line, so such a
// name is put in lower case.
std::string qps_name(const std::string& given, const std::filesystem::path& input) {
  const auto has = [&](const char* keyword) { return given.find(keyword) != std::string::npos; };
  if (!given.empty()) return has("FREE") || has("IEEE") ? text::lower_case(given) : given;
  std::string name = input.stem().string().substr(0, 64);
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name.empty() ? "qp" : text::lower_case(name);
}

std::vector<std::string> list_number_warnings(const Survey& survey, Index rounded_ranges) {
  std::vector<std::string> warnings;
  const auto warn = [&](Index count, std::string_view what, double limit, std::string_view effect) {
    if (count > 0)
      warnings.push_back(fmt::format("{} {:g} in size: {}; {}", what, limit, support::format_count(count), effect));
  };
  warn(survey.tiny_entries, "nonzeros of Q and A up to", Survey::tiny, "HiGHS drops these and solves another problem");
  warn(survey.huge_entries, "entries of Q and A from", Survey::huge,
       "HiGHS takes these for infinite, and refuses the file");
  warn(survey.nearly_infinite, "finite entries of b, lb and ub from", Survey::infinite,
       "readers may take these for infinite");
  if (rounded_ranges > 0) {
    warnings.push_back(
        fmt::format("rows whose two sides no range gives exactly: {}; the side that is larger in size is rounded in "
                    "its last digit",
                    support::format_count(rounded_ranges)));
  }
  return warnings;
}

class QpsWriter final : public FormatWriter {
 public:
  QpsWriter(const ExportTarget& target, const parallel::Communicator& ranks)
      : target_(target), ranks_(ranks), text_(target, ranks) {}

  Exported write(const store::Source& source, const Survey& survey,
                 const support::ProgressListener& progress) override {
    std::unique_ptr<QpsNames> names;
    ranks_.run_together([&] { names = std::make_unique<QpsNames>(source); });
    verify::Scan scan(source, ranks_, progress);
    QpsSections body(scan, survey, *names, text_.scratch_neighbour());
    const bool fixed = names->needs_fixed_format() && fits_fixed_format(body, *names);

    std::vector<std::string> heading{fmt::format(fmt::runtime(fixed ? "NAME          {}" : "NAME {} FREE"),
                                                 qps_name(names->problem(), target_.input))};
    if (const std::optional<Claims>& claims = source.description().claims) {
      std::array<char, number_room> digits{};
      const std::string_view objective(digits.data(), write_shortest(digits.data(), claims->objective));
      heading.push_back(fmt::format("* status {}, objective {}", name_of(claims->status), objective));
    }
    if (const std::optional<char> blank = fixed ? std::nullopt : names->replace_blanks())
      heading.push_back(std::string(blank_comment) + *blank);
    for (const std::string& name : names->renamed()) heading.push_back(std::string(renamed_comment) + name);

    const auto all_lines = static_cast<double>(std::ssize(heading) + body.lines());
    const auto report = [&](Index lines) {
      if (progress) progress("exporting", static_cast<double>(lines), all_lines, "lines");
    };
    for (const QpsSections::Section& section : body.sections()) {
      const auto make = [&](Index piece, std::string& storage) {
        QpsCards cards(storage, *names, fixed);
        if (piece == 0 && &section == &body.sections().front()) {
          for (const std::string& line : heading) cards.line(line);
        }
        section.write(piece, cards);
        return cards.piece();
      };
      text_.append(section.pieces, make, report);
    }
    Exported exported{.files = {target_.output}, .warnings = names->warnings, .bytes = text_.commit()};
    for (std::string& warning : list_number_warnings(survey, body.rounded_ranges()))
      exported.warnings.push_back(std::move(warning));
    return exported;
  }

 private:
  /// Whether every number fits a field of the fixed format. A pipe cannot be written twice, so the text is first made
  /// without being written.
  bool fits_fixed_format(const QpsSections& body, const QpsNames& names) const {
    Index overflows = 0;
    ranks_.run_together([&] {
      std::string storage;
      for (const QpsSections::Section& section : body.sections()) {
        for (Index piece = ranks_.rank(); piece < section.pieces && overflows == 0; piece += ranks_.size()) {
          QpsCards cards(storage, names, true);
          section.write(piece, cards);
          overflows = cards.has_overflowed() ? 1 : 0;
        }
      }
    });
    ranks_.max({&overflows, 1});
    return overflows == 0;
  }

  ExportTarget target_;
  const parallel::Communicator& ranks_;
  SharedText text_;
};

}  // namespace

std::unique_ptr<FormatWriter> make_qps_writer(const ExportTarget& target, const parallel::Communicator& ranks) {
  return std::make_unique<QpsWriter>(target, ranks);
}

}  // namespace qpforge::detail::formats
