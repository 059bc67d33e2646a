#pragma once

#include <optional>
#include <string>

#include "formats/qps_syntax.hpp"
#include "formats/write/number_text.hpp"
#include "formats/write/qps_names.hpp"
#include "formats/write/shared_text.hpp"

namespace qpforge::detail::formats {

/// Writes the lines of one piece of a QPS file. MPS calls a line of data a card.
class QpsCards {
 public:
  QpsCards(std::string& storage, const QpsNames& names, bool fixed)
      : storage_(storage),
        longest_card_(2 * (names.longest() + number_room) + 2 * number_room),
        fixed_(fixed),
        at_(storage.data()),
        end_(storage.data() + storage.size()) {}

  /// Writes a line that is not data, such as a section's name or a comment.
  void line(std::string_view text) {
    make_room(text.size() + 1);
    at_ = std::ranges::copy(text, at_).out;
    *at_++ = '\n';
    ++lines_;
  }

  /// Writes a line of data. `kind` and `second` may be empty. `may_recur` says whether the value's text is worth
  /// caching.
  [[gnu::always_inline]] void card(std::string_view kind, QpsName first, QpsName second = {},
                                   std::optional<double> value = {}, bool may_recur = true) {
    make_room(longest_card_);
    char* const start = at_;
    char* out = start;
    const auto start_field = [&](std::size_t k) {
      *out++ = ' ';
      if (fixed_) out = std::fill_n(out, std::max<Index>(fixed_columns[k].begin - (out - start), 0), ' ');
    };
    if (!kind.empty()) {
      start_field(0);
      out = std::ranges::copy(kind, out).out;
    }
    start_field(1);
    out = first.write(out);
    if (!second.text.empty()) {
      start_field(2);
      out = second.write(out);
    }
    if (value) {
      start_field(3);
      out = fixed_      ? write_fixed_number(out, *value)
            : may_recur ? numbers_.write(out, *value)
                        : write_shortest(out, *value);
    }
    *out++ = '\n';
    at_ = out;
    ++lines_;
  }

  TextPiece piece() const { return {{storage_.data(), at_}, lines_}; }
  /// Whether a number was too long for the fixed format.
  bool has_overflowed() const { return has_overflowed_; }

 private:
  void make_room(std::size_t bytes) {
    if (static_cast<std::size_t>(end_ - at_) < bytes) enlarge(bytes);
  }
  void enlarge(std::size_t bytes);
  char* write_fixed_number(char* out, double value);

  std::string& storage_;
  std::size_t longest_card_;
  bool fixed_;
  bool has_overflowed_ = false;
  char* at_;
  char* end_;
  Index lines_ = 0;
  RecentNumbers numbers_;
};

}  // namespace qpforge::detail::formats
