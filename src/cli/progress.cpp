#include "cli/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "support/environment.hpp"
#include "support/units.hpp"

namespace qpforge::detail::cli {
namespace {

// These times are in seconds.
constexpr double bar_interval = 0.1;
constexpr double shortest_log_interval = 5;
constexpr double shortest_logged_phase = 1;  // A rate over less time says little.
constexpr double longest_log_interval = 300;

bool can_redraw_lines() { return isatty(STDERR_FILENO) != 0 && support::environment_text("TERM") != "dumb"; }

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string amount_text(double count, std::string_view unit) {
  if (unit == "bytes") return support::format_bytes(count);
  if (count >= 1e9) return fmt::format("{:.1f}G {}", count / 1e9, unit);
  if (count >= 1e6) return fmt::format("{:.1f}M {}", count / 1e6, unit);
  return fmt::format("{:.0f} {}", count, unit);
}

// This avoids fmt::print, which throws: a log that can no longer be written is no reason to fail.
void show_text(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

ProgressDisplay::ProgressDisplay(bool shown)
    : shown_(shown),
      on_terminal_(can_redraw_lines()),
      next_update_(on_terminal_ ? bar_interval : shortest_log_interval) {}

support::ProgressListener ProgressDisplay::listener() {
  if (!shown_) return {};
  return [this](auto... progress) { update(progress...); };
}

void ProgressDisplay::clear() {
  if (bar_drawn_) show_text("\r\x1b[K");
  bar_drawn_ = false;
}

void ProgressDisplay::update(std::string_view phase, double done, double total, std::string_view unit) {
  const double now = clock_.seconds();
  // A phase may begin with work that it does not count, such as reading vectors, which must not lower the rate.
  if (phase != phase_ || done <= done_at_phase_start_) {
    phase_ = phase;
    phase_start_ = now;
    done_at_phase_start_ = done;
  }
  if (now < next_update_ || now <= phase_start_ + (on_terminal_ ? 0 : shortest_logged_phase)) return;
  next_update_ = now + (on_terminal_ ? bar_interval : std::clamp(now / 4, shortest_log_interval, longest_log_interval));

  const double rate = (done - done_at_phase_start_) / (now - phase_start_);
  const double share = std::clamp(done / total, 0.0, 1.0);
  const std::string figures =
      fmt::format("{:3}% of {}, {}/s, {} left", static_cast<int>(100 * share), amount_text(total, unit),
                  amount_text(rate, unit), support::format_duration(std::max(total - done, 0.0) / rate));
  if (on_terminal_) return draw_bar(share, figures);
  show_text(fmt::format("qpforge: {} {}\n", phase_, figures));
}

void ProgressDisplay::draw_bar(double share, const std::string& figures) {
  const int columns = terminal_columns() - 1;  // A line that wraps cannot be drawn over.
  const int width = std::clamp(columns - 66, 5, 40);
  const std::string filled(static_cast<std::size_t>(share * width), '#');
  show_text(fmt::format("\r{:.{}}\x1b[K", fmt::format("{:<9} [{:.<{}}] {}", phase_, filled, width, figures), columns));
  bar_drawn_ = true;
}

}  // namespace qpforge::detail::cli
