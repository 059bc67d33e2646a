#pragma once

#include <unistd.h>

#include "python/bindings.hpp"
#include "qpforge/errors.hpp"
#include "support/progress.hpp"
#include "support/stopwatch.hpp"

namespace qpforge::detail::python {

/// Releases the GIL while it lives.
class ReleasedGil {
 public:
  ReleasedGil() { release(); }
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() { take(); }

  static void release() { thread_state = PyEval_SaveThread(); }
  static void take() {
    try {
      PyEval_RestoreThread(thread_state);
    } catch (...) {
      // Python is shutting down, and ends a daemon thread by unwinding it. Unwinding our frames would abort the
      // process.
      for (;;) pause();
    }
  }

 private:
  static inline thread_local PyThreadState* thread_state = nullptr;
};

using WithoutGil = nb::call_guard<ReleasedGil>;

/// Lets Ctrl-C end a long call that has released the GIL, by running Python's signal handlers now and then.
class Signals {
 public:
  /// Runs the handlers if they are due, and returns whether one has raised an exception. That stays set in Python, so
  /// the call must end by throwing Interrupted.
  bool poll() {
    constexpr double interval = 0.1;
    if (raised_ || clock_.seconds() < interval) return raised_;
    ReleasedGil::take();
    raised_ = PyErr_CheckSignals() != 0;
    ReleasedGil::release();
    clock_ = {};
    return raised_;
  }
  void throw_if_raised() {
    if (poll()) throw Interrupted("stopped");
  }
  support::ProgressListener listener() {
    return [this](auto...) { throw_if_raised(); };
  }

 private:
  support::Stopwatch clock_;
  bool raised_ = false;
};

}  // namespace qpforge::detail::python
