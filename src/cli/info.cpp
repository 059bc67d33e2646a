#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/info_report.hpp"
#include "cli/output.hpp"
#include "recipe/recipe_text.hpp"
#include "store/reader.hpp"
#include "verify/kkt.hpp"

namespace qpforge {
namespace {

constexpr const char* info_examples = R"(Examples:
  qpforge info big.h5
  qpforge info big.h5 --recipe > big.cfg && qpforge generate --config big.cfg -o same.h5
  qpforge info big.h5.partial     # how far an unfinished run got

info shows what the file claims; 'qpforge verify' checks it.
)";

// Files that others wrote carry no counts, so they are counted, if that takes no more than a moment.
Description with_activity(const Reader& reader) {
  constexpr Index most_steps = 50'000'000;
  Description instance = reader.description();
  if (!instance.claims || instance.claims->status != Status::optimal || !instance.recipe.empty() ||
      instance.claims->inequalities || !instance.has(Dataset::x) || !instance.has(Dataset::lambda) ||
      entry_count(reader, matrix_q) + entry_count(reader, matrix_a) + 10 * (instance.n + instance.m) > most_steps) {
    return instance;
  }
  const Communicator alone;
  Scan scan(reader, alone);
  const Point point{scan.vector(Dataset::x), scan.vector(Dataset::lambda), scan.vector(Dataset::z)};
  const KktMeasures found = measure_kkt(scan, point, instance.claims->exact ? 0 : rounding_level);
  instance.claims->inequalities = found.inequalities;
  if (point.z) instance.claims->bounds = found.bounds;
  return instance;
}

void print_config(const std::string& config, bool json) {
  json ? print_json({{"recipe", config}}) : fmt::print("{}", config);
}

void show_partial(const std::string& file, const PartialProgress& progress, const Arguments& arguments) {
  if (!arguments.has("recipe")) return print_partial_info(file, progress, arguments.json());
  const auto refuse = [&](std::string_view name) -> std::vector<double> {
    throw InputError(fmt::format("{}: a partial file cannot give back the vector that --{} read", file, name));
  };
  print_config(config_text(progress.recipe, refuse), arguments.json());
}

void show_info(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  if (const auto progress = partial_progress(file)) return show_partial(file, *progress, arguments);
  const Reader reader(file);
  for (const Csr& matrix : {matrix_q, matrix_a}) check_outer_offsets(reader, matrix);
  if (!arguments.has("recipe")) return print_instance_info(file, with_activity(reader), arguments.json());
  if (reader.description().recipe.empty())
    throw InputError(file + ": it has no recipe, as qpforge did not generate it");
  const auto stored_vector = [&](std::string_view name) {
    return reader.read_all(name == "x" ? Dataset::x : name == "lambda" ? Dataset::lambda : Dataset::eigenvalues);
  };
  print_config(config_text(reader.description().recipe, stored_vector), arguments.json());
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "summarise an instance, or say how far a partial file got",
          .operands = {"FILE.h5"},
          .flags = {{"recipe", "", "print only the recipe, as text that 'generate --config' takes"}},
          .epilogue = info_examples,
          .run = [](const Arguments& arguments, const Communicator& world) {
            world.together([&] {
              if (world.is_root()) show_info(arguments);
            });
            return exit_fine;
          }};
}

}  // namespace qpforge
