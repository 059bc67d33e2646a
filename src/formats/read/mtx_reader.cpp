#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <charconv>
#include <cmath>

#include "formats/mtx_names.hpp"
#include "formats/read/entry_list.hpp"
#include "formats/read/readers.hpp"
#include "formats/words.hpp"
#include "store/lengths.hpp"
#include "support/printable.hpp"
#include "text/line_stream.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

// This file reads a folder as write/mtx_writer.cpp writes it.
namespace qpforge::detail::formats {
namespace {

/// One Matrix Market file of real or integer numbers. A fault throws InputError, with the line if there is one.
class MarketFile {
 public:
  explicit MarketFile(text::LineStream& lines) : lines_(lines) {
    if (!lines.next()) throw InputError(lines.source() + ": it is empty");
    const std::string banner = text::lower_case(lines.text());
    const Words kind(banner);
    is_array = kind[2] == "array";
    is_symmetric = kind[4] == "symmetric" || kind[4] == "hermitian";
    is_skew = kind[4] == "skew-symmetric";
    is_pattern_ = kind[3] == "pattern" && !is_array;
    const bool is_real =
        kind[3] == "real" || kind[3] == "double" || kind[3] == "integer" || kind[3] == "unsigned-integer";
    if (kind[0] != "%%matrixmarket" || kind[1] != "matrix" || (!is_array && kind[2] != "coordinate") ||
        (!is_real && !is_pattern_) || (!is_symmetric && !is_skew && kind[4] != "general")) {
      throw lines.error(
          "expected %%MatrixMarket matrix, coordinate or array, real, integer or pattern, general, symmetric or "
          "skew-symmetric; found " +
          quote_word(lines.text()));
    }
    const Words sizes = next_words(is_array ? 2 : 3);
    constexpr Index absurd = Index{1} << 40;
    rows = parse_index(sizes[0], 0, absurd);
    columns = parse_index(sizes[1], 0, is_array ? absurd / std::max<Index>(rows, 1) : absurd);
    if ((is_symmetric || is_skew) && rows != columns) throw lines.error("a symmetric matrix must be square");
    entries_ = !is_array      ? parse_index(sizes[2], 0, absurd)
               : is_symmetric ? rows * (rows + 1) / 2
               : is_skew      ? rows * (rows - 1) / 2
                              : rows * columns;
  }

  /// Calls visit(ListedEntry) for each entry. No memory is reserved for the declared count, so a false count costs
  /// none.
  template <class Visit>
  void for_each_entry(Index unused, Visit visit) {
    ListedEntry entry{is_skew ? 0 : -1, 0, 0};
    for (Index k = 0; k < entries_; ++k) {
      const Words words = next_words(is_array ? 1 : is_pattern_ ? 2 : 3);
      if (!is_array) {
        entry = {parse_index(words[0], 1, rows) - 1, parse_index(words[1], 1, columns) - 1, 0};
      } else if (++entry.row == rows) {
        ++entry.column;
        entry.row = is_symmetric ? entry.column : is_skew ? entry.column + 1 : 0;
      }
      const std::string_view word = is_pattern_ ? "1" : words[words.size() - 1];
      std::optional<double> value = parse_real_or_infinity(word);
      if (k < unused && text::lower_case(word).ends_with("nan")) value = NAN;
      if (!value) throw lines_.error(quote_word(word) + " is not a number that a double can hold");
      visit(ListedEntry{entry.row, entry.column, *value, lines_.number()});
    }
    if (next_line()) throw lines_.error(fmt::format("more entries than the {} that are declared", entries_));
  }

  bool is_array = false;
  bool is_symmetric = false;
  bool is_skew = false;
  Index rows = 0;
  Index columns = 0;

 private:
  bool next_line() {
    while (lines_.next()) {
      if (!text::trim_front(lines_.text()).starts_with('%')) return true;
    }
    return false;
  }

  Words next_words(std::size_t count) {
    if (!next_line()) throw lines_.error("the file is cut short: it ends before all its entries");
    const Words words(lines_.text());
    if (words.size() == count) return words;
    throw lines_.error(fmt::format("expected {} numbers, but found {}", count, quote_word(lines_.text())));
  }

  Index parse_index(std::string_view word, Index least, Index most) const {
    Index value = -1;
    if (std::from_chars(word.data(), word.data() + word.size(), value).ptr != word.data() + word.size()) {
      value = text::parse_integer(word).value_or(-1);
    }
    if (value >= least && value <= most) return value;
    throw lines_.error(fmt::format("{} is not a whole number from {} to {}", quote_word(word), least, most));
  }

  text::LineStream& lines_;
  bool is_pattern_ = false;
  Index entries_ = 0;
};

/// Reads an array of one row or column. Entries may be infinite, and the first `unused` of them may be NaN.
std::vector<double> read_market_vector(text::LineStream& lines, Index unused) {
  MarketFile file(lines);
  if (!file.is_array || std::min(file.rows, file.columns) > 1)
    throw lines.error("a vector must be an array of one column");
  std::vector<double> values;
  file.for_each_entry(unused, [&](const ListedEntry& entry) { values.push_back(entry.value); });
  if (file.is_skew) values.resize(file.rows);  // The diagonal of such a file is zero, and not listed.
  return values;
}

/// Reads a matrix in coordinate form, whose stored zeros are kept, or in array form.
support::SparseRows read_market_matrix(text::LineStream& lines, Index rows, Index columns, bool must_be_symmetric,
                                       std::vector<std::string>& warnings) {
  MarketFile file(lines);
  if (file.rows != rows || file.columns != columns) {
    throw lines.error(fmt::format("the matrix is {} x {}, but p.mtx and b.mtx call for {} x {}", file.rows,
                                  file.columns, rows, columns));
  }
  EntryList entries;
  file.for_each_entry(0, [&](const ListedEntry& entry) {
    if (std::isinf(entry.value)) throw lines.error("the entry is infinite");
    if (entry.value == 0 && file.is_array) return;
    entries.add(entry, lines.source());
    if (!file.is_skew) return;
    if (entry.row != entry.column)
      return entries.add({entry.column, entry.row, 0 - entry.value, entry.line}, lines.source());
    if (entry.value != 0) throw lines.error("the diagonal of a skew-symmetric matrix must be zero");
  });
  const Listing whole = must_be_symmetric ? Listing::both_triangles : Listing::general;
  const auto subject = [&](const ListedEntry& entry) {
    return lines.message_at(entry.line, fmt::format("the entry ({}, {})", entry.row + 1, entry.column + 1));
  };
  return entries.compress(rows, file.is_symmetric ? Listing::one_triangle : whole, subject, warnings);
}

// Joins the lines again. Blank lines are kept, so that the JSON parser reports the right line numbers.
std::string read_whole_text(text::LineStream& lines) {
  std::string text;
  for (Index done = 0; lines.next(); done = lines.number()) {
    (text.append(lines.number() - done - 1, '\n') += lines.text()) += '\n';
  }
  return text;
}

Claims parse_claims(const nlohmann::json& facts) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Claims claims;
  const std::string status = facts.at("status").get<std::string>();
  claims.status = status == "infeasible"  ? Status::infeasible
                  : status == "unbounded" ? Status::unbounded
                                          : Status::optimal;
  if (status != name_of(claims.status)) throw InputError("its status is not optimal, infeasible or unbounded");
  const nlohmann::json objective = facts.value("objective", nlohmann::json());
  claims.objective = objective.is_null() ? std::numeric_limits<double>::quiet_NaN() : objective.get<double>();
  if (claims.status != Status::optimal) claims.objective = claims.status == Status::infeasible ? infinity : -infinity;
  claims.exact = facts.value("exact", false);
  claims.primal_unique = facts.value("primal_unique", false);
  claims.dual_unique = facts.value("dual_unique", false);
  if (facts.contains("objective_error_bound")) claims.objective_error_bound = facts.value("objective_error_bound", 0.0);
  return claims;
}

store::Description parse_problem_json(text::LineStream lines) {
  const std::string whole = read_whole_text(lines);
  try {
    const nlohmann::json facts = nlohmann::json::parse(whole);
    const auto count = [&](const char* name) {
      const Index value = text::parse_integer(facts.at(name).is_number() ? facts.at(name).dump() : "").value_or(-1);
      if (value < 0) throw InputError(fmt::format("{} is not a count", name));
      return value;
    };
    store::Description description{.n = count("n"), .m = count("m")};
    if (facts.contains("equalities")) description.equalities = count("equalities");
    description.objective_constant = facts.value("objective_constant", 0.0);
    if (facts.contains("status")) description.claims = parse_claims(facts);
    return description;
  } catch (const std::exception& error) {
    throw InputError(lines.source() + ": " + support::printable(error.what(), 200));
  }
}

void check_infinities(const std::vector<double>& values, store::Dataset dataset, Index equalities,
                      const std::string& source) {
  using enum store::Dataset;
  for (Index k = 0; k < std::ssize(values); ++k) {
    const bool is_open = values[k] == store::absent_side(dataset) && (dataset != b || k >= equalities);
    if (std::isfinite(values[k]) || is_open || (dataset == b_lower && k < equalities)) continue;
    throw InputError(fmt::format("{}: entry {} is {}", source, k + 1, values[k]));
  }
}

}  // namespace

Imported read_mtx(const std::function<std::optional<text::LineStream>(const std::string&)>& open,
                  const std::string& source) {
  using store::Dataset;
  const auto required = [&](const std::string& name) {
    std::optional<text::LineStream> lines = open(name);
    if (!lines) throw InputError(fmt::format("{}: the folder has no {}", source, name));
    return std::move(*lines);
  };
  Imported problem;
  problem.facts = parse_problem_json(required("problem.json"));
  const Index n = problem.facts.n;
  const Index m = problem.facts.m;
  const auto note_open_end = [&](const text::LineStream& lines) {
    if (lines.is_ended()) return;
    problem.warnings.push_back(lines.source() + " does not end with a line break, so its last number may be cut short");
  };
  problem.vectors[Dataset::b].emplace();
  for (const Dataset dataset : mtx_vectors) {
    const bool is_due = dataset == Dataset::p || (dataset == Dataset::b && m != 0);
    std::optional<text::LineStream> lines = is_due ? required(mtx_name(dataset)) : open(mtx_name(dataset));
    const bool is_answer = std::string_view(store::path_of(dataset)).starts_with("/solution");
    if (!lines || (is_answer && !problem.facts.claims)) continue;
    const Index unused = dataset == Dataset::b_lower ? problem.facts.equalities : 0;
    const std::vector<double>& values = problem.vectors[dataset].emplace(read_market_vector(*lines, unused));
    const Index length = dataset == Dataset::p ? n : dataset == Dataset::b ? m : std::ssize(values);
    if (std::ssize(values) != length) {
      throw InputError(
          fmt::format("{}: it has {} entries, but problem.json calls for {}", lines->source(), values.size(), length));
    }
    check_infinities(values, dataset, problem.facts.equalities, lines->source());
    note_open_end(*lines);
  }
  text::LineStream q_lines = required("Q.mtx");
  problem.Q = read_market_matrix(q_lines, n, n, true, problem.warnings);
  note_open_end(q_lines);
  text::LineStream a_lines = required("A.mtx");
  problem.A = read_market_matrix(a_lines, m, n, false, problem.warnings);
  note_open_end(a_lines);
  return problem;
}

}  // namespace qpforge::detail::formats
