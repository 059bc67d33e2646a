#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "qpforge/outcome.hpp"

namespace qpforge::detail::cli {

enum ExitStatus {
  exit_fine = 0,
  exit_check_failed = 1,
  exit_bad_input = 2,
  exit_resource = 3,
  exit_undecided = 4,
  exit_resumable = 75
};

constexpr ExitStatus exit_status_of(Outcome outcome) {
  return outcome == Outcome::passed ? exit_fine : outcome == Outcome::failed ? exit_check_failed : exit_undecided;
}

struct Flag {
  std::string name;   ///< "output" for --output; "n" for -n and --n.
  std::string value;  ///< "FILE", or empty for a switch.
  std::string help;
  char letter = 0;                  ///< 'o' for -o.
  std::string section = "Options";  ///< Its heading in the help.
  std::string older_name{};         ///< It still works.
};

struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::string> flags;  ///< By name. A switch has an empty value.

  bool has(const std::string& name) const { return flags.contains(name); }
  bool json() const { return has("json"); }
  std::optional<std::string> value(const std::string& name) const {
    return has(name) ? std::optional(flags.at(name)) : std::nullopt;
  }
};

/// Every command also takes --help and --json.
struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> operands;  ///< {"FILE.h5", "SOLUTION"}. A last one in brackets may be left out.
  std::vector<Flag> flags;
  std::string epilogue;  ///< Closes the help: examples and notes.
  /// Runs on every rank. An error must be thrown on all ranks alike (see Communicator::together), and only the root
  /// prints.
  std::function<ExitStatus(const Arguments&, const parallel::Communicator&)> run;
};

std::vector<Command> all_commands();

}  // namespace qpforge::detail::cli
