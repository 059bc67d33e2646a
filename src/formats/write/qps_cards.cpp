#include "formats/write/qps_cards.hpp"

namespace qpforge::detail::formats {

// The storage grows in small steps, so that memory is touched only as far as it is used.
void QpsCards::enlarge(std::size_t bytes) {
  const std::size_t used = at_ - storage_.data();
  storage_.resize(used + std::max<std::size_t>(bytes, 1 << 18));
  at_ = storage_.data() + used;
  end_ = storage_.data() + storage_.size();
}

char* QpsCards::write_fixed_number(char* out, double value) {
  char* end = write_shortest(out, value);
  char* const digits = out + (*out == '-' ? 1 : 0);
  if (std::string_view(digits, end).starts_with("0.")) end = std::copy(digits + 1, end, digits);
  has_overflowed_ = has_overflowed_ || end - out > fixed_columns[3].size();
  return end;
}

}  // namespace qpforge::detail::formats
