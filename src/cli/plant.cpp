#include "cli/instance_output.hpp"
#include "cli/recipe_flags.hpp"
#include "families/family_list.hpp"
#include "plant/user_inputs.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr const char* plant_examples = R"(Examples:
  qpforge plant model.qps -o twin.h5                             a random optimum
  qpforge plant model.qps --near highs.sol -o twin.h5            as hard as the original
  qpforge plant model.qps --near x.txt --lambda y.txt --round -o exact.h5
  qpforge plant model.qps --near answer.h5 --step 5 --drift 0.02 -o step5.h5
  qpforge plan model.qps --copies 1e6
  mpirun -n 2 qpforge plant model.qps --copies 1e6 --resume -o huge.h5

FILE is an instance or anything that 'qpforge import' reads. Q, A and the kinds of constraint
stay, and p and the sides move. The answer may have any form that 'qpforge check' reads; for x
alone, multipliers are fitted.
)";

Recipe recipe_to_plant(Arguments arguments, const parallel::Communicator& world) {
  const std::optional<std::string> lambda = arguments.value("lambda");
  const std::optional<std::string> z = arguments.value("z");
  arguments.flags.erase("lambda");  // A recipe's option of that name is another.
  arguments.flags["problem"] = arguments.operands[0];
  Recipe recipe = recipe_from(arguments, world);
  if (!lambda && !z) return recipe;
  if (!recipe.near) throw InputError(std::string(lambda ? "--lambda" : "--z") + " needs --near, with the answer's x");
  world.together([&] { plant::read_inputs(recipe, {recipe.near->file, lambda, z}); });
  return recipe;
}

}  // namespace

Command plant_command() {
  std::vector<Flag> flags = output_flags();
  for (Flag& flag : recipe_flags()) {
    flag.section = "Options";
    if (flag.name != "config") {
      const recipe::Option& option = recipe::option_named(flag.name, families::recipe_options());
      if (!option.applies_to_any(recipe::Scope::twin) || flag.name == "problem") continue;
      if (!option.applies_to_any(recipe::Scope::near_twin)) flag.section = "A random optimum, without --near";
    }
    if (flag.name == "preset") flag.help = "degenerate or near-degenerate";
    if (flag.name == "active-bounds") flag.help = "share of the bounded variables with a nonzero multiplier (0.5)";
    flags.push_back(std::move(flag));
  }
  flags.push_back({"lambda", "FILE", "the multipliers of A's rows for --near, in a form that check takes"});
  flags.push_back({"z", "FILE", "those of the bounds, which are fitted anew anyway"});
  return {.name = "plant",
          .summary = "give your own problem a known optimum, and scale it up",
          .operands = {"FILE"},
          .flags = std::move(flags),
          .epilogue = plant_examples,
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            return write_instance("plant", arguments, world, [&] { return recipe_to_plant(arguments, world); });
          }};
}

}  // namespace qpforge::detail::cli
