#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "cli/output.hpp"
#include "cli/recipe_flags.hpp"
#include "plan/overflows.hpp"
#include "plan/run_estimate.hpp"
#include "plant/resolve.hpp"
#include "qpforge/errors.hpp"
#include "support/units.hpp"
#include "text/number.hpp"

namespace qpforge::detail::cli {
namespace {

Cluster parse_cluster(const Arguments& arguments, const parallel::Communicator& world) {
  Cluster cluster{.ranks = world.size()};
  if (const auto text = arguments.value("mpi-ranks")) {
    cluster.ranks = text::parse_integer(*text).value_or(0);
    if (cluster.ranks < 1 || cluster.ranks > INT32_MAX)
      throw InputError(fmt::format("--mpi-ranks is '{}', but must be a whole number from 1 to 2^31 - 1", *text));
  }
  if (const auto text = arguments.value("disk-rate")) {
    cluster.disk_bytes_a_second = 1e9 * text::parse_real(*text).value_or(0);
    if (*cluster.disk_bytes_a_second < 1e3)
      throw InputError(fmt::format("--disk-rate is '{}', but must be a number of GB/s from 1e-6 up", *text));
  }
  return cluster;
}

/// Returns a count as an integer, or as a double if it passes 64 bits, as it can in a careless recipe.
Json planned_count(double count) { return count < 9e18 ? Json(std::llround(count)) : Json(count); }

std::string planned_figure(double count) {
  return count < 9e18 ? support::format_count(std::llround(count)) : fmt::format("{:.3g}", count);
}

std::string planned_entries(double count, Index rows) {
  return fmt::format("{} nonzeros, {:.1f} a row", planned_figure(count),
                     count / static_cast<double>(std::max<Index>(rows, 1)));
}

void print_plan(const assembly::Forecast& size, const Cluster& cluster, const plan::RunEstimate& run) {
  fmt::print("n = {}, m = {}\n", support::format_count(size.n), support::format_count(size.m));
  fmt::print("  Q       {}\n", planned_entries(size.nnz_q, size.n));
  fmt::print("  A       {}\n", planned_entries(size.nnz_a, size.m));
  fmt::print("  file    {}\n", support::format_bytes(run.file_bytes));
  fmt::print("On {} rank{} and a file system of {:.3g} GB/s, by a model:\n", support::format_count(cluster.ranks),
             cluster.ranks == 1 ? "" : "s", run.disk_bytes_a_second / 1e9);
  fmt::print("  memory  {} a rank to generate, {} to verify\n", support::format_bytes(run.memory_bytes),
             support::format_bytes(run.verify_memory_bytes));
  fmt::print("  time    {}: computing {} beside writing {}, then verifying {}\n",
             support::format_duration(run.seconds()), support::format_duration(run.compute_seconds),
             support::format_duration(run.disk_seconds), support::format_duration(run.verify_seconds()));
  fmt::print("  limit   the {}\n", run.bottleneck());
}

void print_export_plan(const plan::ExportEstimate& exported) {
  fmt::print("  export  {} more, for a file of about {}, with {} of scratch beside it\n",
             support::format_duration(exported.seconds), support::format_bytes(exported.file_bytes),
             support::format_bytes(exported.scratch_bytes));
}

/// A shell computes only with 64-bit integers, so each number is rounded up, and capped so that it can be doubled.
void print_for_shell(const Json& plan) {
  for (const auto& field : plan.items()) {
    if (field.value().is_number())
      fmt::print("{}={:.0f}\n", field.key(), std::min(std::ceil(field.value().get<double>()), 1e18));
  }
}

void print_overflows(const std::vector<Overflow>& overflows) {
  static const std::map<std::string_view, std::string_view> remarks{
      {"Q", "in both triangles"},
      {"A", "in all rows"},
      {"KKT", "in one triangle"},
      {"AtA", "in both triangles, from a long row of A"},
      {"AAt", "in both triangles, from a long column of A"},
      {"factor", "or more for the KKT matrix, under any ordering"}};
  if (!overflows.empty()) fmt::print("Past 2^31 entries, where a solver's 32-bit count overflows:\n");
  for (const auto& [matrix, entries, proven] : overflows) {
    const std::string figure =
        proven ? "at least " + planned_figure(entries) : fmt::format("an estimated {:.2g}", entries);
    fmt::print("  {:<7} {} {}\n", matrix, figure, remarks.at(matrix));
  }
}

Json overflows_json(const std::vector<Overflow>& overflows) {
  Json list = Json::array();
  for (const auto& [matrix, entries, proven] : overflows)
    list.push_back({{"matrix", matrix}, {"entries", planned_count(entries)}, {"proven", proven}});
  return list;
}

ExitStatus run_plan(const Arguments& arguments, const parallel::Communicator& world) {
  const Cluster cluster = parse_cluster(arguments, world);
  if (arguments.json() && arguments.has("shell")) throw InputError("give --json or --shell, not both");
  Arguments options = arguments;
  if (!arguments.operands.empty() && !options.flags.emplace("problem", arguments.operands[0]).second)
    throw InputError("the problem is given twice: as FILE, and by --problem");
  const Recipe recipe = read_recipe_flags(options, world);
  assembly::Forecast size;
  world.run_together([&] { size = assembly::SizedFamily(plant::resolve(recipe)).size; });
  const plan::RunEstimate run(size, cluster);
  std::optional<plan::ExportEstimate> exported;
  if (const auto name = arguments.value("export")) exported.emplace(*name, size, cluster, run);
  if (!world.is_root()) return exit_fine;
  if (!arguments.json() && !arguments.has("shell")) {
    print_plan(size, cluster, run);
    if (exported) print_export_plan(*exported);
    print_overflows(plan::predict_overflows(size));
    return exit_fine;
  }
  Json fields{{"n", size.n},
              {"m", size.m},
              {"nnz_q", planned_count(size.nnz_q)},
              {"nnz_a", planned_count(size.nnz_a)},
              {"file_bytes", planned_count(run.file_bytes)},
              {"ranks", cluster.ranks},
              {"memory_bytes", planned_count(run.memory_bytes)},
              {"verify_memory_bytes", planned_count(run.verify_memory_bytes)},
              {"seconds", run.seconds()},
              {"compute_seconds", run.compute_seconds},
              {"disk_seconds", run.disk_seconds},
              {"verify_seconds", run.verify_seconds()},
              {"network_seconds", run.network_seconds},
              {"bottleneck", run.bottleneck()},
              {"overflows", overflows_json(plan::predict_overflows(size))}};
  if (exported) {
    fields["export_bytes"] = planned_count(exported->file_bytes);
    fields["export_scratch_bytes"] = planned_count(exported->scratch_bytes);
    fields["export_memory_bytes"] = planned_count(exported->memory_bytes);
    fields["export_seconds"] = exported->seconds;
  }
  arguments.json() ? print_json(fields) : print_for_shell(fields);
  return exit_fine;
}

Help plan_help() {
  return {.purpose =
              "Predict the nonzeros, file size, memory and time of an instance without making\n"
              "it. Give the recipe as for generate or, with FILE, as for plant.\n",
          .examples =
              "qpforge plan -n 1e12 --mpi-ranks 30000 --disk-rate 500\n"
              "qpforge plan model.mps --copies 2e6\n",
          .more_examples =
              "qpforge plan -n 1e6 --rotations 2.5e6\n"
              "qpforge plan --preset overflow-factor  # which 32-bit count a solver overflows\n",
          .notes = family_and_preset_help(),
          .notes_topic = "the families and presets"};
}

}  // namespace

Command plan_command() {
  std::vector<Flag> flags{
      common({.name = "mpi-ranks",
              .value = "R",
              .help = "number of MPI ranks to plan for (default: as many as run this command)",
              .older_name = "ranks"}),
      common({"disk-rate", "GB/S",
              "speed of the file system over all ranks (default: 0.1 for each rank, but from 0.3 up to 10 in all)"}),
      {"export", "OUT", "also plan an export to this .mps, .mps.gz or .mps.zst file"},
      {"shell", "", "print the numbers of --json as lines NAME=INTEGER, rounded up"}};
  for (Flag& flag : recipe_flags(recipe::Scope::generated)) flags.push_back(std::move(flag));
  return {.name = "plan",
          .summary = "predict nonzeros, file size, memory and time without generating",
          .operands = {"[FILE]"},
          .flags = std::move(flags),
          .help = plan_help(),
          .run = run_plan};
}

}  // namespace qpforge::detail::cli
