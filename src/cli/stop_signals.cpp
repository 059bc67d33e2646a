#include "cli/stop_signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace qpforge::detail::cli {
namespace {

std::atomic<std::int64_t> first_signal_milliseconds = 0;
static_assert(std::atomic<std::int64_t>::is_always_lock_free);

void note_stop_signal(int number) {
  timespec time{};
  clock_gettime(CLOCK_REALTIME, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (first_signal_milliseconds.compare_exchange_strong(first, now)) return;
  // One key press can arrive twice: from the terminal, and passed on by a launcher.
  if (number == SIGINT && now - first > 1000) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = note_stop_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
}

bool stop_was_signalled() { return first_signal_milliseconds != 0; }

}  // namespace qpforge::detail::cli
