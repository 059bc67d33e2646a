#include "formats/read/format_detection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "formats/read/readers.hpp"
#include "formats/words.hpp"
#include "qpforge/errors.hpp"
#include "text/encoding.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::formats {
namespace {

struct ForeignFormat {
  std::string_view name;
  std::string_view remedy;
};

constexpr std::string_view convert_with_scip = "SCIP converts it: scip -c 'read FILE write problem a.lp quit'";
constexpr std::string_view convert_with_jump =
    "if it is a QP, JuMP converts it: write_to_file(read_from_file(\"FILE\"), \"a.mps\")";
constexpr std::string_view convert_with_mosek = "MOSEK converts it: mosek -x -out a.mps FILE";
constexpr std::string_view convert_with_octave = "load it in Octave, and save it with -v7";
constexpr std::string_view unpack_it = "unpack it, and give one problem";
constexpr std::string_view save_as_arrays =
    "load its arrays in Python, and write them with np.savez or scipy.io.savemat as P, q, G, h, A, b, lb and ub";

constexpr ForeignFormat compressed_twice{"compressed twice", "unpack it once"};

std::optional<ForeignFormat> detect_foreign_by_magic(std::string_view start) {
  using namespace std::string_view_literals;
  static constexpr auto by_magic = std::to_array<std::pair<std::string_view, ForeignFormat>>({
      {"MATLAB 7.3", {"a MAT file of version 7.3", "in MATLAB, save it with -v7 and not -v7.3"}},
      {"Octave-1-", {"in Octave's binary format", convert_with_octave}},
      {"# Created by Octave", {"in Octave's text format", convert_with_octave}},
      {"\x93NUMPY", {"a single NumPy array (.npy)", save_as_arrays}},
      {"\x80\x02", {"a Python pickle", save_as_arrays}},
      {"\x80\x03", {"a Python pickle", save_as_arrays}},
      {"\x80\x04", {"a Python pickle", save_as_arrays}},
      {"\x80\x05", {"a Python pickle", save_as_arrays}},
      {"PAR1\x15", {"a Parquet table", save_as_arrays}},
      {"\xD0\xCF\x11\xE0", {"a spreadsheet or another Office document", save_as_arrays}},
      {"HDF5-based Julia", {"a JLD2 file", "load it in Julia, and write the arrays with MAT.jl or the model as MPS"}},
      {"a\x82\r\f", {"in CPLEX's SAV format", "CPLEX converts it: cplex -c 'read FILE' 'write a.mps'"}},
      {"7z\xBC\xAF\x27\x1C", {"a 7z archive", unpack_it}},
      {"Rar!\x1A\x07", {"a RAR archive", unpack_it}},
      {"\x04\x22\x4D\x18", {"compressed with LZ4", "unpack it with lz4 -d"}},
      {"\x1F\x9D", {"compressed with compress (.Z)", "unpack it with gzip -d"}},
      {"\x1F\x8B", compressed_twice},
      {"BZh", compressed_twice},
      {"\xFD\x37zXZ", compressed_twice},
      {"\x28\xB5\x2F\xFD", compressed_twice},
      {"%PDF-", {"a PDF document", "give the problem's own file"}},
      {"%%MatrixMarket",
       {"a single Matrix Market file", "give a folder with problem.json, Q.mtx, p.mtx, A.mtx and b.mtx"}},
      {"version https://git-lfs", {"a Git LFS pointer in place of the data", "fetch them with git lfs pull"}},
  });
  for (const auto& [magic, format] : by_magic) {
    if (start.starts_with(magic)) return format;
  }
  const auto holds = [&](std::string_view part) { return start.find(part) != std::string_view::npos; };
  const std::string_view tar_magic = start.substr(std::min<std::size_t>(start.size(), 257));
  if (tar_magic.starts_with("ustar\0"sv) || tar_magic.starts_with("ustar  \0"sv)) {
    return ForeignFormat{"a tar archive", "unpack it with tar -xf, and give one problem"};
  }
  if (start.starts_with("PK\x03\x04") && !holds(".npy")) {
    const bool is_sheet = holds("[Content_Types].xml") || holds("xl/worksheets") || holds("opendocument.spreadsheet");
    return is_sheet ? ForeignFormat{"a spreadsheet (.xlsx or .ods)", save_as_arrays}
                    : ForeignFormat{"a zip archive", "unpack it with unzip, and give one problem"};
  }
  const bool is_nl = start.size() > 2 && (start[0] == 'g' || start[0] == 'b') && text::is_digit(start[1]);
  if (is_nl && holds("# vars, ")) return ForeignFormat{"an AMPL .nl file", convert_with_scip};
  return std::nullopt;
}

/// The start of a text in lower-case ASCII, whatever its encoding, and its lines without the blank ones and the MPS
/// comments.
class TextSample {
 public:
  explicit TextSample(std::string_view start) : text_(text::lower_case(start)) {
    std::erase_if(text_, [](char c) { return c == '\0' || static_cast<unsigned char>(c) > '~'; });
    for (std::string_view rest = text_; !rest.empty();) {
      const std::size_t length = std::min(rest.find_first_of("\r\n"), rest.size());
      const std::string_view line = text::trim(rest.substr(0, length));
      rest.remove_prefix(std::min(length + 1, rest.size()));
      if (!line.empty() && line[0] != '*' && line[0] != '#') lines_.push_back(line);
    }
  }
  TextSample(const TextSample&) = delete;
  TextSample& operator=(const TextSample&) = delete;

  std::string_view line(std::size_t k) const { return k < lines_.size() ? lines_[k] : ""; }
  bool holds(std::string_view part) const { return text_.find(part) != std::string::npos; }
  bool has_line(std::string_view whole) const { return std::ranges::find(lines_, whole) != lines_.end(); }
  bool starts_with_one_of(std::initializer_list<std::string_view> words) const {
    return std::ranges::find(words, line(0).substr(0, line(0).find_first_of(" \t:\\"))) != words.end();
  }

  // After its name, QPLIB has three letters for the kinds of objective, variables and constraints, and then the sense.
  bool is_qplib() const {
    const auto is_type = [](std::string_view line, std::string_view next) {
      const std::string_view type = Words(line)[0];
      return type.size() == 3 && type.find_first_of("ldcq") == 0 &&
             (next.starts_with("min") || next.starts_with("max"));
    };
    return std::ranges::adjacent_find(lines_, is_type) != lines_.end();
  }

  // SDPA has two counts, the sizes of the blocks and the costs, and then entries of five numbers.
  bool is_sdpa() const {
    std::size_t k = 0;
    while (line(k).starts_with('"')) ++k;
    const auto is_count = [](std::string_view line) {
      const Words words(line.substr(0, line.find('=')));
      return words.size() == 1 && text::parse_integer(words[0]);
    };
    return is_count(line(k)) && is_count(line(k + 1)) && Words(line(k + 4)).size() == 5;
  }

 private:
  std::string text_;
  std::vector<std::string_view> lines_;
};

std::optional<ForeignFormat> detect_foreign_like_mps(const TextSample& text) {
  if (text.has_line("groups") || text.has_line("variables")) {
    return ForeignFormat{"in CUTEst's SIF format, beyond the part that equals QPS",
                         "decode it with SIFDecode or PyCUTEst, and write its arrays with scipy.io.savemat"};
  }
  const Words second(text.line(1));
  if (second.size() >= 6 && text.line(1).find_first_not_of("0123456789 ") == std::string_view::npos) {
    return ForeignFormat{"in Netlib's packed MPS format", "expand it with Netlib's program emps"};
  }
  return std::nullopt;
}

std::optional<ForeignFormat> detect_foreign_text(const TextSample& text) {
  const std::string_view first = text.line(0);
  if (text.is_qplib()) {
    return ForeignFormat{"in the QPLIB format",
                         "its readers disagree by a factor of 2 on the off-diagonal entries of Q, so give the LP file "
                         "that QPLIB offers too"};
  }
  if (first.starts_with('<')) {
    if (text.holds("<osil")) return ForeignFormat{"in the OSiL format", convert_with_scip};
    if (text.holds("<html"))
      return ForeignFormat{"a web page", "download the raw file, and not the page that shows it"};
    if (text.holds("<cplexsolution")) return ForeignFormat{"a solution of CPLEX", "give the problem's own file"};
  }
  if (first.starts_with('{')) {
    if (text.holds("\"task/")) return ForeignFormat{"in MOSEK's JSON format", convert_with_mosek};
    if (text.holds("\"parameters\"") && text.holds("\"sos1\"")) {
      return ForeignFormat{"in PuLP's JSON format", "load it with LpProblem.from_json, and call writeLP"};
    }
    if (text.holds("\"variables\"") && text.holds("\"major\""))
      return ForeignFormat{"in MathOptFormat", convert_with_jump};
    return ForeignFormat{"JSON", save_as_arrays};
  }
  if (first == "ver") return ForeignFormat{"in the Conic Benchmark Format (CBF)", convert_with_jump};
  if (text.is_sdpa()) return ForeignFormat{"a semidefinite program in the SDPA format", convert_with_jump};
  if (first == "statistics") return ForeignFormat{"in SCIP's CIP format", convert_with_scip};
  if (text.starts_with_one_of({"task", "[comment]", "[hints]", "[variables"})) {
    return ForeignFormat{"in MOSEK's PTF or OPF format", convert_with_mosek};
  }
  if (first.starts_with("$o") || text.holds("=e=") || text.holds("=l=") || text.holds("=g=")) {
    return ForeignFormat{"a GAMS model", "solve it with the solver CONVERT, whose option CplexLP writes an LP file"};
  }
  if (text.starts_with_one_of({"var", "param", "set"}) && text.holds(";")) {
    return ForeignFormat{"a model in AMPL, MathProg or ZIMPL",
                         "write it as MPS or .nl, in AMPL with 'write ga;', and convert an .nl file with SCIP"};
  }
  if (first.starts_with("options") && text.holds("equations")) {
    return ForeignFormat{"in BARON's format", "write the model as an LP or MPS file from the program that made it"};
  }
  if (first.starts_with("/*") || first.starts_with("//") ||
      (text.starts_with_one_of({"min", "max"}) && first.ends_with(';'))) {
    return ForeignFormat{"in lp_solve's LP format, which is not CPLEX's", "convert it: lp_solve FILE -wfmps a.mps"};
  }
  return std::nullopt;
}

void refuse_foreign(const std::optional<ForeignFormat>& format, const std::string& source) {
  if (!format) return;
  throw InputError(
      fmt::format("{}: it is {}, and qpforge does not read that; {}", source, format->name, format->remedy));
}

}  // namespace

std::string detect_format(std::string_view start, const std::string& source) {
  refuse_foreign(detect_foreign_by_magic(start), source);
  if (start.starts_with("PK\x03\x04")) return "npz";
  if (is_mat_file(start)) return "mat";
  if (start.starts_with("\x89HDF") || text::looks_binary(start.substr(0, 4096))) return "qpforge";
  const TextSample text(start);
  if (text.line(0).empty()) return "qps";
  if (text.line(0).starts_with('\\')) return "lp";
  if (text.starts_with_one_of({"name", "rows", "objsense", "objsens", "objname"})) {
    refuse_foreign(detect_foreign_like_mps(text), source);
    return "qps";
  }
  const bool is_lp = text.starts_with_one_of(
      {"min", "minimize", "minimise", "minimum", "max", "maximize", "maximise", "maximum", "subject", "st", "s.t."});
  if (is_lp && !text.line(0).ends_with(';')) return "lp";
  refuse_foreign(detect_foreign_text(text), source);
  return is_lp ? "lp" : "qps";
}

}  // namespace qpforge::detail::formats
