#include "store/crash_handler.hpp"

#include <hdf5.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>

namespace qpforge::detail::store::hdf5 {
namespace {

int status_of_a_crash = 0;  // The status stays 0 until the handler is installed.
std::atomic<const char*> file_being_read = nullptr;
std::array<struct sigaction, NSIG> earlier_actions;

iovec piece_of(const char* text) { return {const_cast<char*>(text), std::strlen(text)}; }

void on_fatal_signal(int signal) {
  const char* file = file_being_read;
  if (file == nullptr) {
    sigaction(signal, &earlier_actions[signal], nullptr);
    raise(signal);
    return;
  }
  const std::array message{piece_of("qpforge: "), piece_of(file), piece_of(": it is damaged: the HDF5 library "),
                           piece_of(signal == SIGVTALRM ? "cannot finish reading it\n" : "crashed on it\n")};
  [[maybe_unused]] const ssize_t written = writev(STDERR_FILENO, message.data(), message.size());
  _exit(status_of_a_crash);
}

// The alarm counts CPU time, so that neither a slow file system nor a busy machine sets it off.
void set_alarm(long cpu_seconds) {
  const itimerval timer{.it_value = {.tv_sec = cpu_seconds}};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

}  // namespace

void install_crash_handler(int exit_status) {
  status_of_a_crash = exit_status;
  // Every file is closed by its owner. After a failed open, HDF5's own clean-up prints a screenful of complaints.
  H5dont_atexit();
  // A loop in the metadata can use up the ordinary stack.
  static std::array<char, 1 << 16> spare_stack;
  stack_t stack{};
  if (sigaltstack(nullptr, &stack) == 0 && (stack.ss_flags & SS_DISABLE) != 0) {
    stack.ss_sp = spare_stack.data();
    stack.ss_size = spare_stack.size();
    stack.ss_flags = 0;
    sigaltstack(&stack, nullptr);
  }
  struct sigaction action {};
  action.sa_handler = on_fatal_signal;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGVTALRM})
    sigaction(signal, &action, &earlier_actions[signal]);
}

CrashScope::CrashScope(const std::string& file, long cpu_seconds) : timed_(status_of_a_crash != 0 && cpu_seconds > 0) {
  file_being_read = file.c_str();
  if (timed_) set_alarm(cpu_seconds);
}

CrashScope::~CrashScope() {
  if (timed_) set_alarm(0);
  file_being_read = nullptr;
}

}  // namespace qpforge::detail::store::hdf5
