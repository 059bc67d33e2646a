#include <fmt/format.h>

#include <cmath>

#include "formats/column_order.hpp"
#include "formats/formats.hpp"
#include "formats/qps_row.hpp"
#include "formats/text_output.hpp"
#include "support/atomic_file.hpp"
#include "support/units.hpp"
#include "text/lines.hpp"

// Free-format MPS with a QUADOBJ section. Variable j is xj and row i is ci, both from 0.
namespace qpforge::detail::formats {
namespace {

std::string qps_name(const std::filesystem::path& input) {
  std::string name = input.stem().string().substr(0, 64);
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  // Clp looks for its keywords, such as FREE and IEEE, anywhere on the line.
  return name.empty() ? "qp" : text::lower_case(name);
}

void write_qps_rows(const store::Source& source, TextOutput& out) {
  out.line("ROWS");
  out.line(" N obj");
  for_each_row_sides(source, [&](Index i, verify::Sides sides) {
    // Readers drop the sign of a range, and would see a row that can be met.
    if (sides.low > sides.high) {
      throw InputError(
          fmt::format("{0}: QPS cannot hold a row whose sides cross: b_lower[{1}] is {2}, but b[{1}] is {3}",
                      source.name(), i, sides.low, sides.high));
    }
    out.line(" ", qps_row(sides).kind, " c", i);
  });
}

// A variable exists only if it is listed here, so each gets its cost, even if that is 0.
void write_qps_columns(const store::Source& source, const std::filesystem::path& neighbour, TextOutput& out) {
  out.line("COLUMNS");
  ColumnOrder entries(source, store::matrix_a, neighbour);
  VectorCursor costs(source, store::Dataset::p);
  for (Index j = 0; j < source.description().n; ++j) {
    out.line(" x", j, " obj ", costs.next());
    while (const auto entry = entries.next_in(j)) out.line(" x", j, " c", entry->row, " ", entry->value);
  }
}

void write_qps_right_sides(const store::Source& source, TextOutput& out) {
  out.line("RHS");
  if (const double constant = source.description().objective_constant; constant != 0) out.line(" rhs obj ", -constant);
  for_each_row_sides(source, [&](Index i, verify::Sides sides) {
    if (const double rhs = qps_row(sides).rhs; rhs != 0) out.line(" rhs c", i, " ", rhs);
  });
}

/// Returns how many of them are not exact.
Index write_qps_ranges(const store::Source& source, TextOutput& out) {
  Index ranges = 0;
  Index rounded = 0;
  for_each_row_sides(source, [&](Index i, verify::Sides sides) {
    const QpsRow row = qps_row(sides);
    if (row.range == 0) return;
    if (ranges++ == 0) out.line("RANGES");
    out.line(" rng c", i, " ", row.range);
    rounded += row.exact ? 0 : 1;
  });
  return rounded;
}

// The default is x ≥ 0, and readers disagree on an UP that comes first, so the lower bound is always stated.
void write_qps_bounds(const store::Source& source, TextOutput& out) {
  out.line("BOUNDS");
  VectorCursor lowers(source, store::Dataset::lb);
  VectorCursor uppers(source, store::Dataset::ub);
  for (Index j = 0; j < source.description().n; ++j) {
    const double lower = lowers.next();
    const double upper = uppers.next();
    if (std::isinf(lower)) {
      out.line(std::isinf(upper) ? " FR" : " MI", " bnd x", j);
    } else {
      out.line(lower == upper ? " FX" : " LO", " bnd x", j, " ", lower);
    }
    if (!std::isinf(upper) && lower != upper) out.line(" UP bnd x", j, " ", upper);
  }
}

// One triangle of Q itself: readers mirror it and supply the ½.
void write_qps_hessian(const store::Source& source, TextOutput& out) {
  out.line("QUADOBJ");
  for_each_entry(source, store::matrix_q, [&](const MatrixEntry& entry) {
    if (entry.column >= entry.row && entry.value != 0) out.line(" x", entry.row, " x", entry.column, " ", entry.value);
  });
}

class QpsWriter final : public FormatWriter {
 public:
  explicit QpsWriter(const ExportTarget& target) : target_(target), file_(target.output, target.force) {}

  std::vector<std::filesystem::path> write(const store::Source& source, const Survey& survey) override {
    const bool gzip = text::lower_case(target_.output.extension().string()) == ".gz";
    TextOutput out(file_.partial(), gzip ? Compression::gzip : Compression::none);
    out.line("NAME ", qps_name(target_.input), " FREE");
    if (const std::optional<Claims>& claims = source.description().claims) {
      out.line("* status ", name_of(claims->status), ", objective ", claims->objective);
    }
    write_qps_rows(source, out);
    write_qps_columns(source, file_.partial(), out);
    write_qps_right_sides(source, out);
    rounded_ranges_ = write_qps_ranges(source, out);
    write_qps_bounds(source, out);
    if (survey.q_nonzeros > 0) write_qps_hessian(source, out);
    out.line("ENDATA");
    out.close();
    file_.commit();
    return {target_.output};
  }

  std::vector<std::string> warnings(const Survey& survey) const override {
    std::vector<std::string> warnings;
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
  ExportTarget target_;
  support::AtomicFile file_;
  Index rounded_ranges_ = 0;
};

}  // namespace

std::unique_ptr<FormatWriter> qps_writer(const ExportTarget& target, const store::Description&) {
  return std::make_unique<QpsWriter>(target);
}

}  // namespace qpforge::detail::formats
