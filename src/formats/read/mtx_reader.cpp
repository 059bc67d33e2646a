#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/mtx_names.hpp"
#include "formats/read/matrix_market.hpp"
#include "formats/read/readers.hpp"
#include "store/lengths.hpp"
#include "support/printable.hpp"
#include "text/number.hpp"

// This file reads a folder as write/mtx_writer.cpp writes it.
namespace qpforge::detail::formats {
namespace {

// Joins the lines again. Blank lines are kept, so that the JSON parser reports the right line numbers.
std::string whole_text(text::LineStream& lines) {
  std::string text;
  for (Index done = 0; lines.next(); done = lines.number()) {
    (text.append(lines.number() - done - 1, '\n') += lines.text()) += '\n';
  }
  return text;
}

Claims claims_in(const nlohmann::json& facts) {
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

store::Description facts_in(text::LineStream lines) {
  const std::string whole = whole_text(lines);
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
    if (facts.contains("status")) description.claims = claims_in(facts);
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
  problem.facts = facts_in(required("problem.json"));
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
