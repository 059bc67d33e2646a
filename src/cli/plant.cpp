#include "cli/instance_output.hpp"
#include "cli/recipe_flags.hpp"
#include "families/family_list.hpp"
#include "plant/user_inputs.hpp"
#include "qpforge/errors.hpp"

namespace qpforge::detail::cli {
namespace {

Recipe read_plant_recipe(Arguments arguments, const parallel::Communicator& world) {
  const std::optional<std::string> lambda = arguments.value("lambda");
  const std::optional<std::string> z = arguments.value("z");
  arguments.flags.erase("lambda");  // Here --lambda belongs to --near, and is not the recipe's option.
  arguments.flags["problem"] = arguments.operands[0];
  Recipe recipe = read_recipe_flags(arguments, world);
  if (!lambda && !z) return recipe;
  if (!recipe.near) throw InputError(std::string(lambda ? "--lambda" : "--z") + " needs --near, with the answer's x");
  world.run_together([&] { plant::read_inputs(recipe, {recipe.near->file, lambda, z}); });
  return recipe;
}

Help plant_help() {
  return {.purpose =
              "Write a twin of your own problem: it keeps Q, A and the kinds of constraint, and\n"
              "moves p and the sides so that the optimum is known. FILE is an instance, or any\n"
              "problem that 'qpforge import' reads.\n",
          .examples =
              "qpforge plant model.mps -o random.h5                 # at a random optimum\n"
              "qpforge plant model.mps --near highs.sol -o twin.h5  # as hard as the original\n"
              "mpirun -n 2 qpforge plant model.mps --copies 1e6 --resume -o huge.h5\n",
          .more_examples =
              "qpforge plant model.mps --near x.txt --lambda y.txt --round -o exact.h5\n"
              "qpforge plant model.mps --near answer.h5 --step 5 --drift 0.02 -o step5.h5\n"
              "qpforge plan model.mps --copies 1e6                  # predicts the size\n",
          .notes =
              "The answer for --near may have any form that 'qpforge check' reads. If it holds\n"
              "x alone, multipliers are fitted to it.\n"};
}

}  // namespace

Command plant_command() {
  std::vector<Flag> flags = output_flags();
  for (Flag& flag : recipe_flags(recipe::Scope::twin)) {
    flag.section = "Options";
    if (flag.name != "config") {
      const recipe::Option& option = recipe::option_named(flag.name, families::recipe_options());
      if (!option.applies_to_any(recipe::Scope::twin) || flag.name == "problem") continue;
      if (!option.applies_to_any(recipe::Scope::near_twin)) flag.section = "A random optimum, without --near";
    }
    if (flag.name == "preset")
      flag.help = "ready set of options for a hard random optimum: degenerate or near-degenerate";
    flags.push_back(std::move(flag));
  }
  flags.push_back({"lambda", "FILE", "multipliers of A's rows for --near, in a form that 'qpforge check' reads"});
  flags.push_back({"z", "FILE", "multipliers of the bounds for --near; the twin's own are fitted anew in any case"});
  return {.name = "plant",
          .summary = "give your own problem a known optimum, and scale it up",
          .operands = {"FILE"},
          .flags = std::move(flags),
          .help = plant_help(),
          .run = [](const Arguments& arguments, const parallel::Communicator& world) {
            return write_instance("plant", arguments, world, [&] { return read_plant_recipe(arguments, world); });
          }};
}

}  // namespace qpforge::detail::cli
