#include "support/stripe.hpp"

#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <algorithm>
#include <charconv>

#include "qpforge/errors.hpp"
#include "support/environment.hpp"

namespace qpforge::detail::support {
namespace {

constexpr Index stripe_step = 64 << 10;  // Lustre's stripe sizes are multiples of this.

Index parse_stripe(const std::string& text) {
  int count = -1;
  const std::string_view unit = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
  const int shift = unit == "K" || unit == "k" ? 10 : (unit == "M" || unit == "m" ? 20 : 0);
  const Index bytes = Index{count} << shift;
  if ((shift > 0 || unit.empty()) && bytes >= 0 && bytes % stripe_step == 0 && bytes <= 64 << 20) return bytes;
  throw InputError(
      fmt::format("QPFORGE_STRIPE_SIZE is '{}', but must be 0 or a multiple of 64K up to 64M, such as 4M", text));
}

bool is_in_memory(int descriptor) {
  struct statfs system {};
  return ::fstatfs(descriptor, &system) == 0 && system.f_type == TMPFS_MAGIC;
}

}  // namespace

// Lustre gives 4 MiB as its block size whatever the stripe, NFS its wsize, and local file systems a page or two.
Index stripe_bytes(int descriptor) {
  if (const std::string text = environment_text("QPFORGE_STRIPE_SIZE"); !text.empty()) return parse_stripe(text);
  struct stat file {};
  if (::fstat(descriptor, &file) != 0 || file.st_blksize < 512 << 10) return 0;
  if (is_in_memory(descriptor)) return 0;            // A tmpfs can report the size of a huge page.
  return std::min<Index>(file.st_blksize, 4 << 20);  // Each dataset needs a buffer of this size.
}

}  // namespace qpforge::detail::support
