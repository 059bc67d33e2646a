#pragma once

namespace qpforge::detail::cli {

/// From now on SIGUSR1, SIGTERM and SIGINT only ask for a stop. Ctrl-C pressed again a second later ends the process.
void catch_stop_signals();
bool stop_was_signalled();

}  // namespace qpforge::detail::cli
