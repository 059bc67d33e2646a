#include <fmt/format.h>

#include <cmath>

#include "formats/column_order.hpp"
#include "formats/formats.hpp"
#include "formats/qps_cards.hpp"
#include "formats/qps_row.hpp"
#include "formats/qps_syntax.hpp"
#include "support/atomic_file.hpp"
#include "support/units.hpp"
#include "text/lines.hpp"

// MPS with a QUADOBJ section: in the free format, unless names with blanks need the fixed one.
namespace qpforge::detail::formats {
namespace {

// Clp looks for its keywords, such as FREE and IEEE, anywhere on the line.
std::string qps_name(const std::string& given, const std::filesystem::path& input) {
  const auto has = [&](const char* keyword) { return given.find(keyword) != std::string::npos; };
  if (!given.empty()) return has("FREE") || has("IEEE") ? text::lower_case(given) : given;
  std::string name = input.stem().string().substr(0, 64);
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name.empty() ? "qp" : text::lower_case(name);
}

void write_qps_rows(const store::Source& source, const QpsNames& names, QpsCards& out) {
  out.section("ROWS");
  out.card("N", names.objective());
  for_each_row_sides(source, [&](Index i, support::Sides sides) {
    // Readers drop the sign of a range, and would see a row that can be met.
    if (sides.lower > sides.upper) {
      throw InputError(
          fmt::format("{0}: QPS cannot hold a row whose sides cross: b_lower[{1}] is {2}, but b[{1}] is {3}",
                      source.name(), i, sides.lower, sides.upper));
    }
    out.card(qps_row(sides).kind, names.row(i));
  });
}

// A variable exists only if it is listed here, so each gets its cost, even if that is 0.
void write_qps_columns(const store::Source& source, const std::filesystem::path& neighbour, const QpsNames& names,
                       QpsCards& out) {
  out.section("COLUMNS");
  ColumnOrder entries(source, store::matrix_a, neighbour);
  VectorCursor costs(source, store::Dataset::p);
  for (Index j = 0; j < source.description().n; ++j) {
    const std::string column = names.column(j);
    out.card("", column, names.objective(), costs.next());
    while (const auto entry = entries.next_in(j)) out.card("", column, names.row(entry->row), entry->value);
  }
}

void write_qps_right_sides(const store::Source& source, const QpsNames& names, QpsCards& out) {
  out.section("RHS");
  const std::string set = names.unused("rhs");
  if (const double constant = source.description().objective_constant; constant != 0)
    out.card("", set, names.objective(), -constant);
  for_each_row_sides(source, [&](Index i, support::Sides sides) {
    if (const double rhs = qps_row(sides).rhs; rhs != 0) out.card("", set, names.row(i), rhs);
  });
}

/// Returns how many of them are not exact.
Index write_qps_ranges(const store::Source& source, const QpsNames& names, QpsCards& out) {
  const std::string set = names.unused("rng");
  Index ranges = 0;
  Index rounded = 0;
  for_each_row_sides(source, [&](Index i, support::Sides sides) {
    const QpsRow row = qps_row(sides);
    if (row.range == 0) return;
    if (ranges++ == 0) out.section("RANGES");
    out.card("", set, names.row(i), row.range);
    rounded += row.exact ? 0 : 1;
  });
  return rounded;
}

// The default is x ≥ 0, and readers disagree on an UP that comes first, so the lower bound is always stated.
void write_qps_bounds(const store::Source& source, const QpsNames& names, QpsCards& out) {
  out.section("BOUNDS");
  const std::string set = names.unused("bnd");
  VectorCursor lowers(source, store::Dataset::lb);
  VectorCursor uppers(source, store::Dataset::ub);
  for (Index j = 0; j < source.description().n; ++j) {
    const double lower = lowers.next();
    const double upper = uppers.next();
    if (std::isinf(lower)) {
      out.card(std::isinf(upper) ? "FR" : "MI", set, names.column(j));
    } else {
      out.card(lower == upper ? "FX" : "LO", set, names.column(j), lower);
    }
    if (!std::isinf(upper) && lower != upper) out.card("UP", set, names.column(j), upper);
  }
}

// One triangle of Q itself: readers mirror it and supply the ½.
void write_qps_hessian(const store::Source& source, const QpsNames& names, QpsCards& out) {
  out.section("QUADOBJ");
  for_each_entry(source, store::matrix_q, [&](const MatrixEntry& entry) {
    if (entry.column >= entry.row && entry.value != 0)
      out.card("", names.column(entry.row), names.column(entry.column), entry.value);
  });
}

class QpsWriter final : public FormatWriter {
 public:
  explicit QpsWriter(const ExportTarget& target) : target_(target), file_(target.output, target.force) {}

  std::vector<std::filesystem::path> write(const store::Source& source, const Survey& survey) override {
    QpsNames names(source);
    if (!names.need_fixed_format() || !write_as(true, source, survey, names)) write_as(false, source, survey, names);
    name_warnings_ = names.warnings;
    file_.commit();
    return {target_.output};
  }

  std::vector<std::string> warnings(const Survey& survey) const override {
    std::vector<std::string> warnings = name_warnings_;
    const auto warn = [&](Index count, std::string_view what, double limit, std::string_view effect) {
      if (count > 0)
        warnings.push_back(fmt::format("{} {:g} in size: {}; {}", what, limit, support::format_count(count), effect));
    };
    warn(survey.tiny_entries, "nonzeros of Q and A up to", Survey::tiny,
         "HiGHS drops these and solves another problem");
    warn(survey.huge_entries, "entries of Q and A from", Survey::huge, "HiGHS takes these for infinite");
    warn(survey.nearly_infinite, "finite entries of b, lb and ub from", Survey::infinite,
         "readers may take these for infinite");
    if (rounded_ranges_ > 0) {
      warnings.push_back(
          fmt::format("rows whose two sides no range gives exactly: {}; the side that is larger in size is rounded in "
                      "its last digit",
                      support::format_count(rounded_ranges_)));
    }
    return warnings;
  }

 private:
  /// False if a number does not fit the fixed format.
  bool write_as(bool fixed, const store::Source& source, const Survey& survey, QpsNames& names) {
    const bool gzip = text::lower_case(target_.output.extension().string()) == ".gz";
    TextOutput out(file_.partial(), gzip ? Compression::gzip : Compression::none);
    out.line(fixed ? "NAME          " : "NAME ", qps_name(names.problem(), target_.input), fixed ? "" : " FREE");
    if (const std::optional<Claims>& claims = source.description().claims) {
      out.line("* status ", name_of(claims->status), ", objective ", claims->objective);
    }
    if (const std::optional<char> blank = fixed ? std::nullopt : names.replace_blanks())
      out.line(blank_comment, std::string(1, *blank));
    QpsCards cards(out, fixed);
    write_qps_rows(source, names, cards);
    write_qps_columns(source, file_.partial(), names, cards);
    write_qps_right_sides(source, names, cards);
    rounded_ranges_ = write_qps_ranges(source, names, cards);
    write_qps_bounds(source, names, cards);
    if (survey.q_nonzeros > 0) write_qps_hessian(source, names, cards);
    out.line("ENDATA");
    out.close();
    return !cards.has_overflowed();
  }

  ExportTarget target_;
  support::AtomicFile file_;
  Index rounded_ranges_ = 0;
  std::vector<std::string> name_warnings_;
};

}  // namespace

std::unique_ptr<FormatWriter> qps_writer(const ExportTarget& target, const store::Description&) {
  return std::make_unique<QpsWriter>(target);
}

}  // namespace qpforge::detail::formats
