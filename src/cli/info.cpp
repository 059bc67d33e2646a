#include <fmt/format.h>
#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/single_precision_report.hpp"
#include "formats/import.hpp"
#include "qpforge/single_precision.hpp"
#include "recipe/recipe_text.hpp"
#include "store/description.hpp"
#include "store/partial.hpp"
#include "store/quick_read.hpp"
#include "support/printable.hpp"
#include "support/units.hpp"
#include "verify/kkt.hpp"
#include "verify/single_precision.hpp"

namespace qpforge::detail::cli {
namespace {

Index size_on_disk(const std::string& file) {
  std::error_code error;
  const auto bytes = static_cast<Index>(std::filesystem::file_size(file, error));
  return error ? 0 : bytes;
}

Json activity_as_json(const std::optional<Activity>& counts) {
  if (!counts) return nullptr;
  return {{"active", counts->active}, {"weakly_active", counts->weakly_active}, {"inactive", counts->inactive}};
}

Json blocks_as_json(const std::vector<Block>& blocks) {
  Json list = Json::array();
  for (const Block& block : blocks) {
    Json axes = Json::array();
    for (const Axis& axis : block.axes) axes.push_back({{"name", axis.name}, {"size", axis.size}});
    list.push_back({{"name", block.name}, {"first", block.first}, {"axes", axes}});
  }
  return list;
}

Json instance_as_json(const std::string& file, const std::string& format, const store::Description& instance,
                      const std::optional<SinglePrecision>& single_precision) {
  const Claims claims = instance.claims.value_or(Claims{});
  return {{"file", file},
          {"partial", false},
          {"file_bytes", size_on_disk(file)},
          {"format", format},
          {"format_version", instance.format_version()},
          {"name", instance.names.problem.empty() ? Json() : Json(instance.names.problem)},
          {"has_names", !instance.names.variables.empty() || !instance.names.rows.empty()},
          {"n", instance.n},
          {"m", instance.m},
          {"equalities", instance.equalities},
          {"has_bounds", instance.has(store::Dataset::lb) || instance.has(store::Dataset::ub)},
          {"has_b_lower", instance.has(store::Dataset::b_lower)},
          {"objective_constant", instance.objective_constant},
          {"blocks",
           {{"variables", blocks_as_json(instance.blocks.variables)}, {"rows", blocks_as_json(instance.blocks.rows)}}},
          {"has_eigenvalues", instance.has(store::Dataset::eigenvalues)},
          {"nnz_q", or_null(instance.lengths[store::Dataset::q_data])},
          {"nnz_a", or_null(instance.lengths[store::Dataset::a_data])},
          {"status", instance.claims ? Json(name_of(claims.status)) : Json()},
          {"objective", instance.claims ? Json(claims.objective) : Json()},
          {"objective_error_bound", or_null(claims.objective_error_bound)},
          {"exact", claims.exact},
          {"primal_unique", claims.primal_unique},
          {"dual_unique", claims.dual_unique},
          {"eigenvalue_shift", or_null(claims.eigenvalue_shift)},
          {"bandwidth", or_null(claims.bandwidth)},
          {"zero_eigenvalues", or_null(claims.zero_eigenvalues)},
          {"rank", or_null(claims.rank)},
          {"inequalities", activity_as_json(claims.inequalities)},
          {"bounds", activity_as_json(claims.bounds)},
          {"single_precision", single_precision_as_json(single_precision)},
          {"recipe", instance.recipe.empty() ? Json() : Json(instance.recipe)}};
}

void print_fact(std::string_view label, std::string_view text) { fmt::print("  {:<14}{}\n", label, text); }

void print_recipe_lines(const std::string& recipe) {
  std::istringstream lines(recipe);
  const char* label = "recipe";
  for (std::string line; std::getline(lines, line);)
    print_fact(std::exchange(label, ""), support::printable(line, 100));
}

void print_activity(const char* label, const std::optional<Activity>& counts) {
  if (!counts || counts->active + counts->weakly_active + counts->inactive == 0) return;
  print_fact(label, fmt::format("{} active, {} weakly active, {} inactive", support::format_count(counts->active),
                                support::format_count(counts->weakly_active), support::format_count(counts->inactive)));
}

void print_blocks(const std::vector<Block>& blocks) {
  std::size_t width = 0;
  for (const Block& block : blocks) width = std::max(width, block.name.size());
  for (const Block& block : blocks) {
    std::string shape;
    for (const Axis& axis : block.axes) {
      shape += fmt::format("{}{} {}", shape.empty() ? "" : " x ", support::format_count(axis.size), axis.name);
    }
    print_fact("", fmt::format("{:<{}}  {}, from {}", block.name, width, shape, support::format_count(block.first)));
  }
}

std::string nonzeros_text(const store::Description& instance, store::Dataset data, Index rows) {
  const Index entries = instance.lengths[data].value_or(0);
  const double per_row = static_cast<double>(entries) / static_cast<double>(std::max<Index>(rows, 1));
  return fmt::format("{} nonzeros, {:.1f} a row", support::format_count(entries), per_row);
}

void print_problem(const store::Description& instance, const Claims& claims) {
  const bool has_bounds = instance.has(store::Dataset::lb) || instance.has(store::Dataset::ub);
  print_fact("format", fmt::format("version {}", instance.format_version()));
  print_fact("variables",
             fmt::format("n = {}, {}", support::format_count(instance.n), has_bounds ? "with bounds" : "all free"));
  print_blocks(instance.blocks.variables);
  print_fact("constraints", fmt::format("m = {}: {} equalities, {} inequalities{}", support::format_count(instance.m),
                                        support::format_count(instance.equalities),
                                        support::format_count(instance.m - instance.equalities),
                                        instance.has(store::Dataset::b_lower) ? ", two-sided" : ""));
  print_blocks(instance.blocks.rows);
  if (instance.objective_constant != 0)
    print_fact("constant", fmt::format("{}, in the objective", instance.objective_constant));
  std::string q = nonzeros_text(instance, store::Dataset::q_data, instance.n);
  if (claims.bandwidth) q += ", bandwidth " + support::format_count(*claims.bandwidth);
  if (claims.zero_eigenvalues == 0) q += ", positive definite";
  if (claims.zero_eigenvalues > 0)
    q += ", zero eigenvalues: " + support::format_count(claims.zero_eigenvalues.value_or(0));
  print_fact("Q", q);
  if (instance.has(store::Dataset::eigenvalues)) {
    const auto& shift = claims.eigenvalue_shift;
    print_fact("eigenvalues", shift ? fmt::format("prescribed, and true to within {:.2g}", *shift) : "prescribed");
  }
  print_fact("A", nonzeros_text(instance, store::Dataset::a_data, instance.m) +
                      (claims.rank ? ", rank " + support::format_count(*claims.rank) : ""));
}

void print_answer(const Claims& claims) {
  print_fact("status", fmt::format("{}, {}", name_of(claims.status),
                                   claims.exact ? "exact in the stored numbers" : "true to rounding"));
  if (claims.status != Status::optimal) return;
  const auto& error = claims.objective_error_bound;
  if (!std::isnan(claims.objective))
    print_fact("objective",
               fmt::format("{}{}", claims.objective, error ? fmt::format(", to within {:.2g}", *error) : ""));
  const auto uniqueness = [](bool guaranteed) { return guaranteed ? "unique" : "perhaps not unique"; };
  print_fact("optimum",
             fmt::format("x {}, multipliers {}", uniqueness(claims.primal_unique), uniqueness(claims.dual_unique)));
  print_activity("inequalities", claims.inequalities);
  print_activity("bounds", claims.bounds);
}

void print_instance_info(const std::string& file, const std::string& format, const store::Description& instance,
                         const std::optional<SinglePrecision>& single_precision, bool json) {
  if (json) return print_json(instance_as_json(file, format, instance, single_precision));
  const std::string size = support::format_bytes(static_cast<double>(size_on_disk(file)));
  if (format == "qpforge") {
    fmt::print("{}: a qpforge instance of {}\n", file, size);
  } else {
    fmt::print("{}: {}, shown as import would store it\n", file,
               format == "mtx" ? "a Matrix Market folder" : fmt::format("a .{} file of {}", format, size));
  }
  if (!instance.names.problem.empty()) print_fact("name", support::printable(instance.names.problem));
  print_problem(instance, instance.claims.value_or(Claims{}));
  instance.claims ? print_answer(*instance.claims) : print_fact("status", "not known: the file has no solution");
  print_fact("in float32", single_precision ? single_precision_text(*single_precision)
                                            : "not known: 'qpforge verify' reads all numbers, and tells");
  print_recipe_lines(instance.recipe);
}

void print_partial_info(const std::string& file, const store::PartialProgress& progress, bool json) {
  if (json) {
    return print_json({{"file", file},
                       {"partial", true},
                       {"phase", progress.phase},
                       {"share_written", progress.share_written()},
                       {"bytes_written", progress.bytes_written},
                       {"bytes_total", progress.bytes_total},
                       {"recipe", progress.recipe}});
  }
  fmt::print("{}: a partial file, not an instance\n", file);
  print_fact("progress", progress.summary());
  print_fact("to finish it", "run the same generate command with --resume");
  print_recipe_lines(progress.recipe);
}

bool lacks_counts(const store::Description& instance, const Claims& claims) {
  return claims.status == Status::optimal && instance.has(store::Dataset::x) &&
         (instance.has(store::Dataset::lambda) || instance.m == 0) &&
         (!claims.inequalities || (!claims.bounds && instance.has(store::Dataset::z)));
}

/// Returns the file's description. If the file does not claim how many constraints are active, they are counted here,
/// provided that this takes only a moment.
store::Description describe_with_counts(const store::Source& reader) {
  store::Description instance = reader.description();
  instance.names = reader.names();
  if (!instance.claims || !lacks_counts(instance, *instance.claims) || !store::is_quick_to_read(reader))
    return instance;
  const parallel::Communicator alone;
  verify::Scan scan(reader, alone);
  const verify::Point point{scan.vector(store::Dataset::x), scan.vector(store::Dataset::lambda),
                            scan.vector(store::Dataset::z)};
  const verify::KktMeasures found =
      verify::measure_kkt(scan, point, verify::first_precision(reader),
                          {.tight_relative = instance.claims->exact ? 0 : verify::rounding_level});
  if (!instance.claims->inequalities) instance.claims->inequalities = found.inequalities;
  if (!instance.claims->bounds && point.z) instance.claims->bounds = found.bounds;
  return instance;
}

void print_config(const std::string& config, bool json) {
  json ? print_json({{"recipe", config}}) : fmt::print("{}", config);
}

void show_partial(const std::string& file, const store::PartialProgress& progress, const Arguments& arguments) {
  if (!arguments.has("recipe")) return print_partial_info(file, progress, arguments.json());
  const auto refuse = [&](std::string_view name) -> std::vector<double> {
    throw InputError(fmt::format("{}: a partial file cannot give back the vector that --{} read", file, name));
  };
  print_config(recipe::config_text(progress.recipe, refuse), arguments.json());
}

void show_info(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  if (const auto progress = store::partial_progress(file)) return show_partial(file, *progress, arguments);
  const formats::OpenedProblem opened = formats::open_problem(file);
  print_warnings(opened.warnings);
  const store::Source& reader = *opened.source;
  for (const store::Csr& matrix : {store::matrix_q, store::matrix_a}) store::check_outer_offsets(reader, matrix);
  if (!arguments.has("recipe")) {
    return print_instance_info(file, opened.format, describe_with_counts(reader),
                               verify::single_precision_if_quick(reader), arguments.json());
  }
  if (reader.description().recipe.empty())
    throw InputError(file + ": it has no recipe, as qpforge did not generate it");
  print_config(store::config_text(reader), arguments.json());
}

Help info_help() {
  return {.purpose =
              "Show the sizes, the claims and the recipe of an instance, or how far an\n"
              "unfinished FILE.h5.partial got. FILE may also be any problem that 'qpforge\n"
              "import' reads. The claims are only shown here; 'qpforge verify' checks them.\n",
          .examples =
              "qpforge info small.h5\n"
              "qpforge info small.h5 --recipe > small.cfg\n"
              "qpforge generate --config small.cfg -o same.h5\n"
              "qpforge info big.h5.partial\n"};
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "summarise an instance, or say how far a partial file got",
          .operands = {"FILE"},
          .flags = {common({"recipe", "", "print only the recipe, as text that 'qpforge generate --config' takes"})},
          .help = info_help(),
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            world.run_together([&] {
              if (world.is_root()) show_info(arguments);
            });
            return exit_fine;
          }};
}

}  // namespace qpforge::detail::cli
