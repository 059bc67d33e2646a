#include "solutions/solution_file.hpp"

#include <fmt/format.h>

#include <cctype>

#include "solutions/fields.hpp"
#include "solutions/readers.hpp"
#include "text/encoding.hpp"
#include "text/input_file.hpp"
#include "text/npy.hpp"
#include "text/number.hpp"
#include "text/vector_file.hpp"

namespace qpforge::detail::solutions {
namespace {

constexpr std::size_t head_bytes = 1 << 16;

/// Wraps `bytes` so that reading fails for a file that is far larger than any answer to the problem.
text::ByteSource limit_size(text::ByteSource bytes, const std::string& source, const Request& request) {
  const Index limit = (Index{64} << 20) + 1024 * std::min(request.n + request.m, Index{1} << 48);
  return text::limit_bytes(std::move(bytes), source, limit, "an answer to this problem");
}

/// A file whose start can be looked at before it is read, although it may be a pipe.
class PeekedFile final : public std::streambuf {
 public:
  PeekedFile(text::ByteSource bytes, const std::string& source) : rest_(std::move(bytes)) {
    fill();
    is_whole_ = held_.size() < head_bytes;
    if (text::is_npy(held_) || text::looks_binary(held_)) return;
    // A block could end inside a character of UTF-16, so such a file is decoded as a whole.
    if (text::is_wide_text(held_)) {
      held_ = text::read_input(this->bytes(), source);
      is_whole_ = held_.size() < head_bytes;
    }
    std::string decoded;
    held_ = std::string(text::decode_text(held_, source, decoded));
    setg(held_.data(), held_.data(), held_.data() + held_.size());
    is_text_ = true;
  }

  /// The start of the text, cut at the end of a line if it has one. It is empty for a file that is no text.
  std::string_view head() const {
    const std::string_view start = std::string_view(held_).substr(0, !is_text_   ? 0
                                                                     : is_whole_ ? held_.size()
                                                                                 : head_bytes);
    return is_whole_ ? start : start.substr(0, start.find_last_of("\r\n"));
  }
  bool head_is_whole() const { return is_whole_; }
  text::ByteSource bytes() {
    return
        [this](std::span<char> buffer) { return static_cast<std::size_t>(sgetn(buffer.data(), std::ssize(buffer))); };
  }
  /// Reads to the end, where a compressed file has its checksum and the writer of a pipe waits.
  void skip_rest() {
    while (!held_.empty()) fill();
  }

 private:
  void fill() {
    held_.resize(head_bytes);
    held_.resize(rest_(held_));
    setg(held_.data(), held_.data(), held_.data() + held_.size());
  }

  int_type underflow() override {
    fill();
    return held_.empty() ? traits_type::eof() : traits_type::to_int_type(held_[0]);
  }

  text::ByteSource rest_;
  std::string held_;
  bool is_whole_ = false;
  bool is_text_ = false;
};

using LineReader = SolverAnswer (*)(text::LineStream&, AnswerBuilder&);
using ByteReader = SolverAnswer (*)(std::istream&, AnswerBuilder&);
using Reader = std::variant<LineReader, ByteReader>;

/// Reads cuPDLPx's summary. The vectors are in files of their own, which add_cupdlpx_vectors() reads.
SolverAnswer read_cupdlpx_summary(text::LineStream& lines, AnswerBuilder& answer) {
  answer.facts.digits = 10;
  while (lines.next()) {
    std::string_view line = text::trim_front(lines.text());
    if (take_label(line, "Termination Reason:")) answer.status = line;
    if (take_label(line, "Primal Objective Value:")) answer.facts.objective = text::parse_real(line);
  }
  return {answer.status, answer.facts};
}

/// Returns the reader for a file that starts as a solver's does, or nothing.
std::optional<Reader> detect_reader(std::string_view head, const std::string& source) {
  text::Lines lines(head, source);
  const std::string_view first = lines.next() ? lines.text() : "";
  const std::string_view second = lines.next() ? lines.text() : "";
  const auto has = [](std::string_view line, std::string_view part) {
    return line.find(part) != std::string_view::npos;
  };
  if (first.starts_with('<') && has(head, "<CPLEXSolution")) return read_cplex;
  if (first == "{" || (first.starts_with('{') && text::trim_front(first.substr(1)).starts_with('"'))) return read_json;
  if (first == "Model status" || (first.starts_with("Model status:") && second.starts_with("# Primal")))
    return read_highs_raw;
  if (first == "Columns" && second.starts_with("Index")) return read_highs_pretty;
  if (has(first, ": Number of columns and rows")) return read_highs_old_raw;
  if (first.starts_with("c Problem:")) return read_glpsol_raw;
  if (first.starts_with("Problem:") && second.starts_with("Rows:")) return read_glpsol_pretty;
  if (has(first, " - objective value")) return read_clp;
  if (first.starts_with("solution status:") || first.starts_with("objective value:") ||
      first == "no solution available")
    return read_scip;
  if (first.starts_with("Termination Reason:")) return read_cupdlpx_summary;
  if (first.starts_with("=obj=") || first == "# Status: Infeasible") return read_name_list;
  return std::nullopt;
}

/// Whether names with values outnumber the lines of plain numbers. A name that is a number counts only if the problem
/// has it, since a table with two columns of numbers is no vector.
bool looks_like_a_list(std::string_view head, const std::string& source,
                       const std::function<AnswerBuilder&()>& answer) {
  Index balance = 0;
  for (text::Lines lines(head, source); lines.next();) {
    if (lines.text().find_first_of("#%") == 0) continue;
    if (lines.number() < 20 && heads_a_table_of_names(lines.text())) return true;
    const std::string name = listed_name(lines.text());
    const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 && c != 'e' && c != 'E'; };
    const bool is_word = !name.empty() && (std::isalpha(static_cast<unsigned char>(name[0])) != 0 ||
                                           (std::ranges::any_of(name, is_letter) && name[0] != '['));
    if (is_word || (!name.empty() && (answer().variables.find(name) || answer().rows.find(name)))) {
      ++balance;
    } else if (lines.text().find_first_of("0123456789+-.[") == 0) {
      --balance;
    }
  }
  return balance > 0;
}

/// Whether the file parses as a plain vector, which may have a title that looks like a solver's, or be one line such as
/// "x = 1".
bool is_plain_vector(const PeekedFile& file, const std::string& source, const Request& request) {
  try {
    const auto length = std::ssize(text::parse_vector(file.head(), source, {.name = request.vector}));
    return file.head_is_whole() ? std::ranges::count(request.lengths, length) > 0 : length > 1;
  } catch (const InputError&) {
    return false;
  }
}

/// Runs a reader on the file, and turns its ParseError into an InputError that names the file and any line.
Contents read_named(PeekedFile& file, const std::string& source, const Reader& reader, AnswerBuilder& answer,
                    const std::string& vector) {
  std::optional<text::LineStream> lines;
  try {
    if (const ByteReader* read = std::get_if<ByteReader>(&reader)) {
      std::istream bytes(&file);
      return (*read)(bytes, answer);
    }
    lines.emplace(file.bytes(), source);
    if (vector == "lambda") return read_row_list(*lines, answer);
    SolverAnswer found = std::get<LineReader>(reader)(*lines, answer);
    return vector == "z" ? Contents(std::move(found.x)) : Contents(std::move(found));
  } catch (const WholeFileError& fault) {
    throw InputError(source + ": " + fault.what());
  } catch (const ParseError& fault) {
    if (!lines) throw InputError(source + ": " + fault.what());
    throw lines->error(fault.what() +
                       std::string(lines->is_ended() ? "" : " (the file ends here, and may be cut short)"));
  }
}

/// Reads the vectors beside cuPDLPx's NAME_summary.txt: NAME_primal_solution.txt and NAME_dual_solution.txt, which have
/// no names.
void add_cupdlpx_vectors(const std::string& path, const Request& request, SolverAnswer& answer) {
  const Conclusion conclusion = parse_conclusion(answer.status);
  if (conclusion != Conclusion::optimal && conclusion != Conclusion::stopped) return;
  const std::size_t suffix = path.rfind("_summary.txt");
  if (suffix == std::string::npos) {
    throw InputError(path + ": cuPDLPx's summary must be called NAME_summary.txt, so that its vectors can be found");
  }
  const auto read = [&](const char* file, const char* name, Index length) {
    const std::string beside = std::string(path).replace(suffix + 1, std::string_view("summary").size(), file);
    return text::parse_vector(text::read_input(limit_size(text::file_bytes(beside), beside, request), beside), beside,
                              {.name = name, .length = length});
  };
  answer.x = read("primal_solution", "x", request.n);
  if (request.m > 0) answer.row_duals = read("dual_solution", "lambda", request.m);
}

}  // namespace

Contents parse_solution(text::ByteSource bytes, const std::string& source, const Request& request) {
  PeekedFile file(limit_size(std::move(bytes), source, request), source);
  if (file.sgetc() == std::streambuf::traits_type::eof())
    throw InputError(fmt::format("{}: found no numbers for {}: the file is empty", source, request.vector));
  std::optional<AnswerBuilder> builder;
  const auto answer = [&]() -> AnswerBuilder& {
    return builder ? *builder : builder.emplace(request.names(), request.n, request.m);
  };
  std::optional<Reader> reader = detect_reader(file.head(), source);
  if (!reader && looks_like_a_list(file.head(), source, answer)) reader = read_name_list;
  if (!reader || is_plain_vector(file, source, request))
    return text::parse_vector(text::read_input(file.bytes(), source), source, {.name = request.vector});
  if (request.vector != "x" && reader != Reader(read_name_list)) {
    throw InputError(
        fmt::format("{}: --{} takes a vector or a list of names with values; give a solver's file as the answer",
                    source, request.vector));
  }
  Contents contents = read_named(file, source, *reader, answer(), request.vector);
  file.skip_rest();
  return contents;
}

Contents read_solution(const std::string& path, const Request& request) {
  Contents contents = parse_solution(text::file_bytes(path), path, request);
  // Only cuPDLPx's summary can claim a point and hold none: every other reader refuses such a file.
  if (auto* answer = std::get_if<SolverAnswer>(&contents); answer != nullptr && answer->x.empty())
    add_cupdlpx_vectors(path, request, *answer);
  return contents;
}

std::string read_status(const std::string& path) {
  PeekedFile file(text::file_bytes(path), path);
  const std::optional<Reader> reader = detect_reader(file.head(), path);
  if (!reader) return "";
  if (reader == Reader(read_highs_pretty)) {
    for (text::LineStream lines(file.bytes(), path); lines.next();) {
      if (std::string_view line = lines.text(); take_label(line, "Model status:")) return std::string(line);
    }
    return "";
  }
  // Every other format has its status before the first name, at which a reader stops if the problem has no variables.
  AnswerBuilder answer({}, 0, 0);
  try {
    read_named(file, path, *reader, answer, "x");
  } catch (const InputError&) {
    return answer.status;
  }
  return answer.status;
}

}  // namespace qpforge::detail::solutions
