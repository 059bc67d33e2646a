#pragma once

#include <bit>

#include "qpforge/recipe.hpp"
#include "random/stream.hpp"
#include "support/batch.hpp"

namespace qpforge::detail::families {

/// How far a sequence has come. An answer is a function of the time, so no step needs the one before it. All of these
/// are 0 at time 0, and half a unit of time changes all that can change.
class Drift {
 public:
  Drift(std::uint64_t seed, double time) : time_(time), key_(random::Stream(seed, random::Purpose::drift).bits(0)) {}
  /// For an active set that turns over once in a unit of time: each constraint that leaves makes room for another.
  explicit Drift(const Recipe& resolved)
      : Drift(*resolved.seed, static_cast<double>(resolved.step.value_or(0)) * resolved.drift.value_or(0) / 2) {}

  double time() const { return time_; }
  bool is_on() const { return time_ > 0; }

  /// From 0 up to 1 and back, in one turn.
  static double triangle(double turns) { return 2 * std::abs(turns - std::rint(turns)); }
  /// A triangle over the time, at a pace of the item's own.
  double wave(Index item) const { return is_on() ? triangle(time_ * (0.75 + phase(item) / 2)) : 0; }
  /// `amount` as a whole number. Each item rounds up at another fraction, so together they follow it closely.
  Index whole(double amount, Index item) const { return random::portable::nearest(amount + (phase(item) - 0.5)); }
  /// Added to the index of an item's random number, it gives a new one every half unit of time.
  std::uint64_t redraw(Index item) const { return std::rotl(static_cast<std::uint64_t>(whole(2 * time_, item)), 47); }
  /// stream.bits(2 · item + redraw(item)) of each item.
  random::Words redrawn(const random::Stream& stream, support::Ids items) const {
    if (!is_on()) return stream.bits(items, 2);
    return stream.bits(support::map_ids(items, [*this](Index k) { return static_cast<Index>(2 * k + redraw(k)); }), 1);
  }
  /// How far a window of `active` places has slid along a ring of `places`.
  double slide(Index active, Index places) const {
    return std::fmod(time_ * static_cast<double>(active), static_cast<double>(places));
  }

 private:
  /// In [0, 1). Multiples of the golden ratio spread more evenly than random numbers, and cost less.
  double phase(Index item) const {
    return random::portable::to_double((static_cast<std::uint64_t>(item) * 0x9e3779b97f4a7c15ULL + key_) >> 12) *
           0x1p-52;
  }

  double time_;
  std::uint64_t key_;
};

}  // namespace qpforge::detail::families
