#include "suite/suite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/suite_folder.hpp"
#include "generate/dry_run.hpp"
#include "qpforge/errors.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

Json as_json(const SuiteInstance& one) {
  Json object{{"name", one.name}, {"tier", one.tier},         {"recipe", one.recipe},         {"n", one.n},
              {"m", one.m},       {"nonzeros", one.nonzeros}, {"status", name_of(one.status)}};
  if (one.objective) object["objective"] = *one.objective;
  if (one.checksum) object["checksum"] = fmt::format("{:016x}", *one.checksum);
  return object;
}

void print_instances(const std::vector<SuiteInstance>& instances, bool json) {
  if (json) {
    Json list = Json::array();
    for (const SuiteInstance& one : instances) list.push_back(as_json(one));
    return print_json(list);
  }
  constexpr const char* row = "{:<32} {:>15} {:>15} {:>15}  {}\n";
  fmt::print(row, "name", "n", "m", "nonzeros", "optimal value");
  for (const SuiteInstance& one : instances) {
    const char* lacking = one.status == Status::optimal ? "not computed" : name_of(one.status);
    fmt::print(row, one.name, support::format_count(one.n), support::format_count(one.m),
               support::format_count(one.nonzeros), one.objective ? fmt::format("{}", *one.objective) : lacking);
  }
}

/// Replaces the instance's pinned figures by computed ones. Returns false if any of them differs.
bool recompute(SuiteInstance& instance, const parallel::Communicator& world) {
  const Json pinned = as_json(instance);
  ProgressDisplay progress(world.is_root());
  const auto [found, checksum] = generate::dry_run({.instance = instance.name}, world, progress.listener());
  progress.clear();
  const bool was_pinned = instance.checksum.has_value();
  instance.n = found.n;
  instance.m = found.m;
  instance.nonzeros = *found.lengths[store::Dataset::q_data] + *found.lengths[store::Dataset::a_data];
  instance.status = found.claims->status;
  if (instance.status == Status::optimal) instance.objective = found.claims->objective;
  instance.checksum = checksum;
  if (!was_pinned || as_json(instance) == pinned) return true;
  if (world.is_root()) print_warning(fmt::format("{} differs from what is pinned: {}", instance.name, pinned.dump()));
  return false;
}

ExitStatus write_tier(const Arguments& arguments, std::vector<SuiteInstance> instances,
                      const parallel::Communicator& world) {
  const SuiteFolder folder{*arguments.value("output"), arguments.value("format").value_or("mps"),
                           arguments.has("force"), arguments.has("resume")};
  const std::vector<std::string> files = write_suite_folder(std::move(instances), folder, world);
  if (world.is_root() && arguments.json()) {
    print_json({{"format", folder.format}, {"files", files}});
  } else if (world.is_root()) {
    fmt::print("Wrote {}: {} files\n", folder.path.string(), files.size());
  }
  return exit_fine;
}

ExitStatus run_suite(const Arguments& arguments, const parallel::Communicator& world) {
  const std::optional<std::string> tier = arguments.value("tier");
  const std::optional<std::string> name = arguments.value("instance");
  if (tier && name) throw InputError("give --tier or --instance, not both");
  if (arguments.has("output") && arguments.has("recompute")) throw InputError("--recompute writes nothing: drop -o");
  for (const std::string flag : {"output", "recompute"}) {
    if (arguments.has(flag) && !tier && !name)
      throw InputError(fmt::format("--{} needs --tier or --instance: the whole suite has terabytes", flag));
  }
  for (const std::string flag : {"format", "force", "resume"}) {
    if (arguments.has(flag) && !arguments.has("output")) throw InputError("--" + flag + " needs -o FOLDER");
  }
  std::vector<SuiteInstance> instances = name ? std::vector{suite::find_instance(*name)} : suite::instances_of(tier);
  if (arguments.has("output")) return write_tier(arguments, std::move(instances), world);
  bool agrees = true;
  if (arguments.has("recompute")) {
    for (SuiteInstance& instance : instances) agrees &= recompute(instance, world);
  }
  if (world.is_root()) print_instances(instances, arguments.json());
  return agrees ? exit_fine : exit_check_failed;
}

Help suite_help() {
  return {.purpose =
              "List the instances of the fixed benchmark with their optimal values. With -o,\n"
              "write them to a folder, for any solver to read.\n",
          .examples =
              "qpforge suite --tier small\n"
              "qpforge suite --tier small -o small  # small/NAME.mps and small/index.csv\n"
              "qpforge generate --instance small-lasso -o lasso.h5\n"
              "qpforge verify lasso.h5 --instance small-lasso\n",
          .more_examples =
              "qpforge suite --tier small -o set --format qpbenchmark\n"
              "mpirun -n 2 qpforge suite --instance large-pde --recompute\n",
          .notes =
              "The file index.csv lists the optimal values. With --format qpbenchmark the\n"
              "folder also gets a script, which runs as in 'python set/qpforge_small.py run'.\n"};
}

}  // namespace

Command suite_command() {
  return {
      .name = "suite",
      .summary = fmt::format("list the benchmark {}, or write a tier of it", suite_name),
      .flags =
          {common({"tier", "TIER",
                   fmt::format("take only the instances of this tier, one of {}", fmt::join(suite::tiers, ", "))}),
           common({"instance", "NAME", "take only the instance of this name"}),
           {"recompute", "",
            "compute the listed figures anew without writing a file, and fail if one differs from the pinned figure"},
           common({"output", "FOLDER", "write the instances and index.csv to this folder", 'o', "Output"}),
           common({"format", "FORMAT", "format of the files: mps, h5 or qpbenchmark (default: mps)", 0, "Output"}),
           common({"force", "", "replace the files that are in the folder", 0, "Output"}),
           common({"resume", "", "keep the files that are in the folder, and write the rest", 0, "Output"})},
      .help = suite_help(),
      .run = run_suite};
}

}  // namespace qpforge::detail::cli
