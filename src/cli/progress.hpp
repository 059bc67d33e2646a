#pragma once

#include <string>
#include <string_view>

#include "support/progress.hpp"
#include "support/stopwatch.hpp"

namespace qpforge::detail::cli {

/// Shows progress on standard error: a bar on a terminal, and ever rarer plain lines in a log. Quick work shows
/// nothing.
class ProgressDisplay {
 public:
  /// A display that is not `shown` does nothing. Pass `world.is_root()`, so that only one rank prints.
  explicit ProgressDisplay(bool shown);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { clear(); }

  support::ProgressListener listener();
  /// Takes the bar off the terminal, before other text is printed.
  void clear();

 private:
  void update(std::string_view phase, double done, double total, std::string_view unit);
  void draw_bar(double share, const std::string& figures);

  bool shown_;
  bool on_terminal_;
  bool bar_drawn_ = false;
  support::Stopwatch clock_;
  double next_update_;
  std::string phase_;
  double phase_start_ = 0;
  double done_at_phase_start_ = 0;
};

}  // namespace qpforge::detail::cli
