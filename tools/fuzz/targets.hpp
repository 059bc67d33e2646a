#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "families/family_list.hpp"
#include "formats/read/format_detection.hpp"
#include "formats/read/readers.hpp"
#include "qpforge/errors.hpp"
#include "recipe/option.hpp"
#include "recipe/recipe_reader.hpp"
#include "recipe/recipe_text.hpp"
#include "solutions/solution_file.hpp"
#include "store/name_text.hpp"
#include "text/list_syntax.hpp"
#include "text/npy.hpp"

// Each fuzz target checks what must hold for any bytes at all, and returns whether the parser accepted them. A refusal
// is an InputError, so any other exception is a fault.
namespace qpforge::detail::fuzz {

inline void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

template <class Parse>
auto try_parse(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

[[noreturn]] inline void refuse_files() { throw InputError("the fuzzer opens no files"); }

inline families::ResolvedRecipe resolve_config(std::string_view text) {
  const std::vector<text::Setting> settings = text::parse_config(text, "recipe");
  for (const text::Setting& setting : settings) {
    const bool names_a_file = recipe::option_named(setting.name, families::recipe_options()).vector() != nullptr &&
                              !text::is_inline_list(setting.value);
    if (names_a_file) refuse_files();
  }
  const Recipe given = recipe::read_recipe(families::recipe_options(), {}, settings, "recipe");
  return {given, families::kind_of(given), [](Recipe&) { refuse_files(); }};
}

/// A recipe that is accepted comes back from `info --recipe` as the same recipe.
inline bool recipe(std::string_view bytes) {
  const auto resolved = try_parse([&] { return resolve_config(bytes); });
  if (!resolved) return false;
  const std::string stored = recipe::recipe_text(*resolved);
  const std::string config = recipe::config_text(stored, [&](std::string_view name) {
    return ((*resolved).*recipe::option_named(name).vector()).value_or(recipe::UserVector{});
  });
  const std::string again = recipe::recipe_text(resolve_config(config));
  require(again == stored, "the recipe changed: " + recipe::recipe_difference(stored, again));
  return true;
}

/// A vector that is accepted is finite, reads back from its own printed list, and is judged rightly by rules on its
/// length and signs.
inline bool vector(std::string_view bytes) {
  const auto read = [&](const text::VectorRules& rules) {
    return try_parse([&] { return text::parse_vector(bytes, "vector", rules); });
  };
  const std::optional<recipe::UserVector> values = read({"x"});
  if (!values) return false;
  const Index length = std::ssize(*values);
  require(std::ranges::all_of(*values, [](double value) { return std::isfinite(value); }), "an entry is not finite");
  require(text::parse_vector(fmt::format("[{}]", fmt::join(*values, ", ")), "list", {"x"}) == *values,
          "its list differs");
  // The wrong length is never 0: where no entries are expected, "x = 1" is read as a title.
  require(!read({"x", length == 1 ? 2 : length - 1}), "a wrong length passed");
  require(read({"x", length, 0}) == (std::ranges::min(*values) < 0 ? std::nullopt : values), "signs are misjudged");
  return true;
}

/// Only bytes that start with .npy's magic string are tried, since others would repeat the work of vector().
inline bool npy(std::string_view bytes) { return text::is_npy(bytes) && vector(bytes); }

inline void require_matrix(const support::SparseRows& matrix, Index rows, Index columns, bool symmetric) {
  require(std::ssize(matrix.starts) == rows + 1 && matrix.starts.back() == std::ssize(matrix.values), "a wrong shape");
  for (Index i = 0; i < rows; ++i) {
    for (Index k = matrix.starts[i], last = -1; k < matrix.starts[i + 1]; last = matrix.columns[k++]) {
      require(matrix.columns[k] > last && matrix.columns[k] < columns, "a column is out of place");
      require(std::isfinite(matrix.values[k]), "an entry is not finite");
      require(!symmetric || matrix.at(matrix.columns[k], i) == matrix.values[k], "Q is not symmetric");
    }
  }
}

/// A problem that is accepted is well formed, and no message holds a control character.
template <class Read>
bool problem(Read read) {
  using store::Dataset;
  const auto require_plain = [](std::string_view message) {
    require(std::ranges::all_of(message, [](char c) { return c >= ' ' && c <= '~'; }), "a message is not plain text");
  };
  formats::Imported found;
  try {
    found = read();
  } catch (const InputError& error) {
    require_plain(error.what());
    return false;
  }
  std::ranges::for_each(found.warnings, require_plain);
  const auto vector_of = [&](Dataset dataset) { return found.vectors[dataset].value_or(std::vector<double>()); };
  const Index n = std::ssize(vector_of(Dataset::p));
  const Index m = std::ssize(vector_of(Dataset::b));
  require_matrix(found.Q, n, n, true);
  require_matrix(found.A, m, n, false);
  store::check_names(found.facts.names, n, m);
  require(std::isfinite(found.facts.objective_constant), "the constant is not finite");
  for (const double cost : vector_of(Dataset::p)) require(std::isfinite(cost), "a cost is not finite");
  for (const double side : vector_of(Dataset::b)) require(side > -INFINITY, "a side is NaN or closed");
  for (const double bound : vector_of(Dataset::ub)) require(bound > -INFINITY, "an upper bound is NaN or closed");
  for (const double bound : vector_of(Dataset::lb)) require(bound < INFINITY, "a lower bound is NaN or closed");
  return true;
}

inline bool qps(std::string_view bytes) {
  return problem([&] { return formats::read_qps({text::memory_bytes(bytes), "qps"}); });
}

inline bool lp(std::string_view bytes) {
  return problem([&] { return formats::read_lp(text::memory_bytes(bytes), "lp"); });
}

inline bool npz(std::string_view bytes) {
  return problem([&] { return formats::read_npz(bytes, "npz"); });
}

inline bool detect(std::string_view bytes) {
  return try_parse([&] { return formats::detect_format(bytes, "file"); }).has_value();
}

inline bool mat(std::string_view bytes) {
  return problem([&] { return formats::read_mat(bytes, "mat"); });
}

/// The bytes stand for a folder of Matrix Market files, in which "@NAME\n" starts each file.
inline bool mtx(std::string_view bytes) {
  const auto open = [&](const std::string& name) -> std::optional<text::LineStream> {
    const std::size_t start = bytes.find("@" + name + "\n");
    if (start == std::string_view::npos) return std::nullopt;
    const std::string_view rest = bytes.substr(start + name.size() + 2);
    return text::LineStream(text::memory_bytes(rest.substr(0, rest.find('@'))), name);
  };
  return problem([&] { return formats::read_mtx(open, "mtx"); });
}

/// A solver's answer has vectors of the problem's lengths, and a plain vector of a fitting length keeps its meaning.
inline bool solution(std::string_view bytes) {
  const Names names{{"make", "buy", "sell", "hold", "lend", "ship", "store", "top", "idle"},
                    {"cap", "floor", "balance", "band", "belt", "spare"}};
  const auto read = [&](const char* vector, const Names& own, std::vector<Index> lengths) {
    const solutions::Request request{vector, 9, 6, [&] { return own; }, std::move(lengths)};
    return try_parse([&] { return solutions::parse_solution(text::memory_bytes(bytes), "solution", request); });
  };
  read("lambda", names, {6});
  read("x", {}, {9});
  const auto found = read("x", names, {9, 15, 24});
  const auto* answer = found ? std::get_if<solutions::SolverAnswer>(&*found) : nullptr;
  if (const auto plain = try_parse([&] { return text::parse_vector(bytes, "vector", {"x"}); });
      plain && plain->size() == 9) {
    require(found && answer == nullptr && std::get<std::vector<double>>(*found) == *plain, "a vector has changed");
  }
  if (answer == nullptr) return found.has_value();
  require(answer->x.empty() || answer->x.size() == 9, "x has a wrong length");
  require(answer->row_duals.empty() || answer->row_duals.size() == 6, "the duals have a wrong length");
  require(answer->reduced_costs.empty() || answer->reduced_costs.size() == 9, "the reduced costs have a wrong length");
  return true;
}

/// The fuzz targets, each under the name of its folder in tests/fuzz/corpus.
inline const std::map<std::string, bool (*)(std::string_view)> targets{
    {"recipe", recipe}, {"vector", vector}, {"npy", npy},       {"qps", qps},           {"lp", lp},
    {"mat", mat},       {"mtx", mtx},       {"detect", detect}, {"solution", solution},
#ifdef QPFORGE_HAS_ZIP
    {"npz", npz},
#endif
};

}  // namespace qpforge::detail::fuzz
