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

/// One option of a command.
struct Flag {
  std::string name;   ///< The name without dashes: "output" for --output, and "n" for -n and --n.
  std::string value;  ///< What the help calls the value, such as "FILE". A switch has none.
  std::string help;   ///< A phrase that can be read alone, and ends in "(default: ...)" if there is a default.
  char letter = 0;    ///< The short form, such as 'o' for -o.
  std::string section = "Options";  ///< The heading under which --help-all lists the flag.
  std::string older_name{};         ///< The name from before the flag was renamed, which still works.
  bool is_common = false;           ///< Whether --help shows the flag, and not only --help-all.
};

/// Marks a flag as one that --help shows.
inline Flag common(Flag flag) {
  flag.is_common = true;
  return flag;
}

/// A parsed command line.
struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::string> flags;  ///< The values by the flags' names. A switch has an empty value.

  bool has(const std::string& name) const { return flags.contains(name); }
  bool json() const { return has("json"); }
  std::optional<std::string> value(const std::string& name) const {
    return has(name) ? std::optional(flags.at(name)) : std::nullopt;
  }
};

/// The text around a command's options. It is printed as it stands, so keep its lines within 80 columns.
struct Help {
  std::string purpose;          ///< A sentence or two on what the command is for.
  std::string examples;         ///< Command lines that work as printed, one on each line.
  std::string more_examples{};  ///< Command lines that only --help-all shows.
  std::string notes{};          ///< Paragraphs that close --help-all.
  std::string notes_topic{};    ///< What the notes cover, as the last line of --help announces it.
};

/// One command, such as `generate`. Beside its own flags, every command takes --json, --help and --help-all.
struct Command {
  std::string name;
  std::string summary;                ///< The command's line in `qpforge --help`.
  std::vector<std::string> operands;  ///< Their names, such as "FILE". A last one in brackets may be left out.
  std::vector<Flag> flags;
  Help help;
  /// Runs on every rank. An error must be thrown on all ranks alike (see Communicator::run_together), and only the root
  /// prints.
  std::function<ExitStatus(const Arguments&, const parallel::Communicator&)> run;
};

}  // namespace qpforge::detail::cli
