#pragma once

#include <bit>

#include "qpforge/recipe.hpp"
#include "random/stream.hpp"
#include "support/batch.hpp"

namespace qpforge::detail::families {

/// The time that a sequence has reached, and the functions of it by which families move their answers. An answer
/// depends only on the time, so no step needs the step before it. wave(), redraw_offset() and window_shift() are 0 at
/// time 0, and half a unit of time changes all that can change.
class Drift {
 public:
  Drift(std::uint64_t seed, double time) : time_(time), key_(random::Stream(seed, random::Purpose::drift).bits(0)) {}
  /// Sets the time to --step · --drift / 2, which suits an active set that is replaced once in a unit of time: each
  /// constraint that leaves it makes room for another, and so counts as two changes.
  explicit Drift(const Recipe& resolved)
      : Drift(*resolved.seed, static_cast<double>(resolved.step.value_or(0)) * resolved.drift.value_or(0) / 2) {}

  double time() const { return time_; }
  bool is_on() const { return time_ > 0; }

  /// A triangle wave of period 1, which rises from 0 to 1 and falls back.
  static double triangle(double turns) { return 2 * std::abs(turns - std::rint(turns)); }
  /// A triangle wave in time, with a frequency from 0.75 to 1.25 that depends on the item.
  double wave(Index item) const { return is_on() ? triangle(time_ * (0.75 + phase(item) / 2)) : 0; }
  /// Rounds `amount` down or up. Each item rounds up from a different fraction on, so the mean over many items follows
  /// `amount` closely.
  Index round_dithered(double amount, Index item) const {
    return random::portable::nearest(amount + (phase(item) - 0.5));
  }
  /// An offset for the index of an item's random number. It changes every half unit of time, so that the number is
  /// drawn anew.
  std::uint64_t redraw_offset(Index item) const {
    return std::rotl(static_cast<std::uint64_t>(round_dithered(2 * time_, item)), 47);
  }
  /// Returns stream.bits(2 · item + redraw_offset(item)) for each item.
  random::Words draw_bits(const random::Stream& stream, support::Ids items) const {
    if (!is_on()) return stream.bits(items, 2);
    return stream.bits(
        support::map_ids(items, [*this](Index k) { return static_cast<Index>(2 * k + redraw_offset(k)); }), 1);
  }
  /// How far a window of `active` places has moved along a ring of `places`: by its own length in each unit of time.
  double window_shift(Index active, Index places) const {
    return std::fmod(time_ * static_cast<double>(active), static_cast<double>(places));
  }

 private:
  /// A fixed number in [0, 1) for each item. Multiples of the golden ratio spread more evenly than random numbers, and
  /// cost less.
  double phase(Index item) const {
    return random::portable::to_double((static_cast<std::uint64_t>(item) * 0x9e3779b97f4a7c15ULL + key_) >> 12) *
           0x1p-52;
  }

  double time_;
  std::uint64_t key_;
};

}  // namespace qpforge::detail::families
