#pragma once

namespace qpforge::detail::cli {

/// Makes SIGUSR1, SIGTERM and SIGINT only ask for a stop. Another Ctrl-C, over a second later, ends the process.
void catch_stop_signals();
bool stop_was_signalled();

}  // namespace qpforge::detail::cli
