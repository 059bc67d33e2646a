#pragma once

#include "python/bindings.hpp"
#include "qpforge/errors.hpp"
#include "support/progress.hpp"
#include "support/stopwatch.hpp"

namespace qpforge::detail::python {

/// Lets Ctrl-C end a long call that has released the GIL, by running Python's signal handlers now and then.
class Signals {
 public:
  /// Whether a handler has raised an exception. It stays set in Python, so the call must end by throwing Interrupted.
  bool raised() {
    constexpr double interval = 0.1;
    if (raised_ || clock_.seconds() < interval) return raised_;
    const nb::gil_scoped_acquire gil;
    clock_ = {};
    raised_ = PyErr_CheckSignals() != 0;
    return raised_;
  }
  void throw_if_raised() {
    if (raised()) throw Interrupted("stopped");
  }
  support::ProgressListener listener() {
    return [this](auto...) { throw_if_raised(); };
  }

 private:
  support::Stopwatch clock_;
  bool raised_ = false;
};

}  // namespace qpforge::detail::python
