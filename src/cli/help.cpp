#include "cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "cli/arguments.hpp"

namespace qpforge::detail::cli {

std::string help_entry(const std::string& term, const std::string& explanation) {
  constexpr std::size_t indent = 29;
  constexpr std::size_t width = 100;
  std::string text;
  std::string line = fmt::format("  {:<{}} ", term, indent - 3);
  std::istringstream words(explanation);
  for (std::string word; words >> word;) {
    if (line.size() + word.size() >= width) {
      text += line + '\n';
      line.assign(indent, ' ');
    }
    line += ' ' + word;
  }
  return text + line + '\n';
}

std::string program_help(const std::vector<Command>& commands) {
  std::string text =
      "qpforge writes sparse convex quadratic programs whose answer is known.\n\n"
      "Usage: [mpirun -n RANKS] qpforge COMMAND [options]\n\nCommands:\n";
  for (const Command& command : commands) text += fmt::format("  {:<10}{}\n", command.name, command.summary);
#ifdef QPFORGE_NO_MPI
  text += "\nThis build has no MPI, and runs as one process. tools/setup.sh in a checkout builds the MPI one.\n";
#endif
  return text +
         "\nExamples:\n"
         "  qpforge generate -n 1000 -o small.h5\n"
         "  mpirun -n 2 qpforge generate -n 1e7 --eig-max 1e6 -o big.h5\n"
         "  mpirun -n 2 qpforge verify big.h5\n\n"
         "'qpforge COMMAND --help' lists a command's options; 'qpforge --version' gives the version.\n"
         "Exit status: 0 fine, 1 a check failed, 2 bad option or input file, 3 I/O or resource failure,\n"
         "75 stopped and can resume.\n";
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("qpforge {0}: {1}\n\nUsage: qpforge {0}", command.name, command.summary);
  for (const std::string& operand : command.operands) text += ' ' + operand;
  text += " [options]\n";
  const std::vector<Flag> flags = flags_of(command);
  std::vector<std::string> sections;
  for (const Flag& flag : flags) {
    if (std::ranges::count(sections, flag.section) == 0) sections.push_back(flag.section);
  }
  for (const std::string& section : sections) {
    text += fmt::format("\n{}:\n", section);
    for (const Flag& flag : flags) {
      if (flag.section != section) continue;
      const std::string letter = flag.letter != 0 ? fmt::format("-{}, ", flag.letter) : "";
      text +=
          help_entry(fmt::format("{}{} {}", letter, spelling_of(flag), flag.value),
                     flag.older_name.empty() ? flag.help : fmt::format("{}; also --{}", flag.help, flag.older_name));
    }
  }
  return command.epilogue.empty() ? text : text + '\n' + command.epilogue;
}

}  // namespace qpforge::detail::cli
