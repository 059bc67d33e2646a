#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "qpforge/errors.hpp"
#include "support/suggestion.hpp"

namespace qpforge::detail::cli {
namespace {

namespace po = boost::program_options;

char letter_of(const Flag& flag) { return flag.name.size() == 1 ? flag.name[0] : flag.letter; }

[[noreturn]] void refuse_unknown(const Command& command, const std::string& typed) {
  std::vector<std::string> names;
  for (const Flag& flag : flags_of(command)) names.push_back(flag.name);
  const std::string option = typed.substr(0, typed.find('='));
  const std::string hint =
      support::suggest_name(option.substr(std::min(option.find_first_not_of('-'), option.size())), names, "--");
  throw InputError(fmt::format("{} has no option '{}'{}", command.name, option,
                               hint.empty() ? fmt::format("; see 'qpforge {} --help-all'", command.name) : hint));
}

std::vector<po::option> split_options(const std::vector<Flag>& flags, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Flag& flag : flags) {
    const std::string names = letter_of(flag) != 0 ? flag.name + ',' + letter_of(flag) : flag.name;
    if (flag.value.empty()) {
      known.add_options()(names.c_str(), "");
    } else {
      known.add_options()(names.c_str(), po::value<std::string>(), "");
      if (!flag.older_name.empty()) known.add_options()(flag.older_name.c_str(), po::value<std::string>(), "");
    }
  }
  try {
    // Abbreviations are refused: a script that used one would break when an option is added.
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    return po::command_line_parser(words).options(known).style(style).allow_unregistered().run().options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

void check_operands(const Command& command, const Arguments& arguments) {
  const std::size_t given = arguments.operands.size();
  const std::size_t needed = command.operands.size();
  if (given == needed || (given + 1 == needed && command.operands.back().starts_with('['))) return;
  const std::string fault = given < needed ? "needs " + command.operands[given]
                                           : fmt::format("does not expect '{}'", arguments.operands[needed]);
  throw InputError(fmt::format("{0} {1}; see 'qpforge {0} --help'", command.name, fault));
}

}  // namespace

std::vector<Flag> flags_of(const Command& command) {
  std::vector<Flag> flags = command.flags;
  flags.push_back(common({"json", "", "print only JSON on standard output"}));
  flags.push_back({"help", "", "show the common options and some examples", 'h'});
  flags.push_back({"help-all", "", "show every option, with more examples and notes"});
  return flags;
}

std::string spelling_of(const Flag& flag) { return (flag.name == "n" || flag.name == "m" ? "-" : "--") + flag.name; }

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  const std::vector<Flag> flags = flags_of(command);
  Arguments arguments;
  for (const po::option& option : split_options(flags, words)) {
    if (option.unregistered) refuse_unknown(command, option.original_tokens.front());
    const std::string value = option.value.empty() ? "" : option.value.front();
    if (option.position_key >= 0) {
      arguments.operands.push_back(value);
      continue;
    }
    const std::string name = spelling_of({option.string_key});
    if (value.starts_with("--")) throw InputError(fmt::format("{} needs a value, but '{}' follows it", name, value));
    const auto renamed = std::ranges::find(flags, option.string_key, &Flag::older_name);
    const auto [earlier, is_new] =
        arguments.flags.emplace(renamed == flags.end() ? option.string_key : renamed->name, value);
    if (!is_new && earlier->second != value) {
      throw InputError(fmt::format("{} is given twice, as '{}' and as '{}'", name, earlier->second, value));
    }
  }
  if (!arguments.has("help") && !arguments.has("help-all")) check_operands(command, arguments);
  return arguments;
}

}  // namespace qpforge::detail::cli
