#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/info_report.hpp"
#include "cli/output.hpp"
#include "formats/import.hpp"
#include "recipe/recipe_text.hpp"
#include "store/quick_read.hpp"
#include "verify/kkt.hpp"
#include "verify/single_precision.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* info_examples = R"(Examples:
  qpforge info big.h5
  qpforge info big.h5 --recipe > big.cfg && qpforge generate --config big.cfg -o same.h5
  qpforge info big.h5.partial     # how far an unfinished run got

FILE may be anything that import reads, too.
info shows what the file claims; 'qpforge verify' checks it.
)";

bool lacks_counts(const store::Description& instance, const Claims& claims) {
  return claims.status == Status::optimal && instance.has(store::Dataset::x) &&
         (instance.has(store::Dataset::lambda) || instance.m == 0) &&
         (!claims.inequalities || (!claims.bounds && instance.has(store::Dataset::z)));
}

// Counts that the file does not claim are made here, if that takes no more than a moment.
store::Description with_activity(const store::Source& reader) {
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
                          {.tight_share = instance.claims->exact ? 0 : verify::rounding_level});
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
    return print_instance_info(file, opened.format, with_activity(reader), verify::single_precision_if_quick(reader),
                               arguments.json());
  }
  if (reader.description().recipe.empty())
    throw InputError(file + ": it has no recipe, as qpforge did not generate it");
  print_config(store::config_text(reader), arguments.json());
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "summarise an instance, or say how far a partial file got",
          .operands = {"FILE"},
          .flags = {{"recipe", "", "print only the recipe, as text that 'generate --config' takes"}},
          .epilogue = info_examples,
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            world.together([&] {
              if (world.is_root()) show_info(arguments);
            });
            return exit_fine;
          }};
}

}  // namespace qpforge::detail::cli
