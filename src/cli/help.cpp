#include "cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "cli/arguments.hpp"

namespace qpforge::detail::cli {
namespace {

constexpr std::size_t help_width = 80;
constexpr std::size_t explanation_column = 24;

std::string flag_entry(const Flag& flag, const std::string& remark = "") {
  const std::string letter = flag.letter != 0 ? fmt::format("-{}, ", flag.letter) : "";
  return help_entry(letter + spelling_of(flag) + (flag.value.empty() ? "" : ' ' + flag.value), flag.help + remark);
}

std::string usage_and_purpose(const Command& command) {
  std::string text = "Usage: qpforge " + command.name;
  for (const std::string& operand : command.operands) text += ' ' + operand;
  return text + " [options]\n\n" + command.help.purpose;
}

std::string example_list(const std::string& examples) {
  std::string text = "\nExamples:\n";
  std::istringstream lines(examples);
  for (std::string line; std::getline(lines, line);) text += "  " + line + '\n';
  return text;
}

}  // namespace

std::string help_entry(const std::string& term, const std::string& explanation) {
  const std::string margin(explanation_column - 1, ' ');  // Each word brings a blank of its own.
  std::string text;
  std::string line = fmt::format("  {:<{}} ", term, margin.size() - 3);
  if (line.size() > margin.size()) {
    text = "  " + term + '\n';
    line = margin;
  }
  std::istringstream words(explanation);
  for (std::string word; words >> word;) {
    // A default stays on the line of its label.
    if (std::string value; word == "(default:" && words >> value) word.append(" ").append(value);
    if (line.size() + word.size() >= help_width) {
      text += line + '\n';
      line = margin;
    }
    line += ' ' + word;
  }
  return text + line + '\n';
}

std::string program_help(const std::vector<Command>& commands) {
  std::string text =
      "Usage: [mpirun -n RANKS] qpforge COMMAND [options]\n\n"
      "qpforge writes sparse convex quadratic programs of any size whose answer is\n"
      "known, and grades the answers of solvers.\n\nCommands:\n";
  for (const Command& command : commands) text += fmt::format("  {:<10}{}\n", command.name, command.summary);
  text +=
      "\nThe Python package adds three programs:\n"
      "  qpforge-stress  run solvers on hard instances, or fuzz them, and report faults\n"
      "  qpforge-ladder  run solvers over growing sizes and numbers of MPI ranks\n"
      "  qpforge-plot    draw the optimum or the matrices of an instance\n";
#ifdef QPFORGE_NO_MPI
  text += "\nThis build has no MPI, and runs as one process. To get one with MPI, run\ntools/setup.sh in a checkout.\n";
#endif
  return text + example_list("qpforge generate -n 1000 -o small.h5\nqpforge export small.h5 -o small.mps\n") +
         "\nExit status: 0 success, 1 a check failed, 2 a bad option or input file, 3 an I/O\n"
         "or resource failure, 4 a check is undecided, 75 stopped and able to resume.\n\n"
         "'qpforge COMMAND --help' shows a command's common options, and --help-all shows\n"
         "all of them. 'qpforge --version' prints the version.\n";
}

std::string short_help(const Command& command) {
  std::string text = usage_and_purpose(command) + "\nCommon options:\n";
  for (const Flag& flag : flags_of(command)) {
    if (flag.is_common) text += flag_entry(flag);
  }
  const std::string& topic = command.help.notes_topic;
  return text + example_list(command.help.examples) +
         fmt::format("\n'qpforge {} --help-all' lists every option{}.\n", command.name,
                     topic.empty() ? "" : ", and " + topic);
}

std::string full_help(const Command& command) {
  const std::vector<Flag> flags = flags_of(command);
  std::vector<std::string> sections;
  for (const Flag& flag : flags) {
    if (std::ranges::count(sections, flag.section) == 0) sections.push_back(flag.section);
  }
  std::string text = usage_and_purpose(command);
  for (const std::string& section : sections) {
    text += fmt::format("\n{}:\n", section);
    for (const Flag& flag : flags) {
      if (flag.section == section)
        text += flag_entry(flag, flag.older_name.empty() ? "" : "; its older name is --" + flag.older_name);
    }
  }
  const Help& help = command.help;
  return text + example_list(help.examples + help.more_examples) + (help.notes.empty() ? "" : '\n' + help.notes);
}

}  // namespace qpforge::detail::cli
