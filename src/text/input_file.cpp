#include "text/input_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"
#include "text/encoding.hpp"
#include "text/npy.hpp"

namespace qpforge::detail::text {
namespace {

/// So that an instance or a device, given by mistake, is not read to its end.
void refuse_binary_start(std::string_view start, const std::string& path) {
  if (is_npy(start) || !looks_binary(start)) return;
  std::string unused;
  decode_text(start, path, unused);  // It says what the file is instead.
}

}  // namespace

std::string read_input(const std::string& path, Index limit, const std::string& purpose) {
  const auto cannot_read = [&] { return InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno))); };
  const double memory = support::available_memory();
  const auto check_size = [&](double size) {
    if (size > static_cast<double>(limit)) {
      throw InputError(
          fmt::format("{}: larger than {}, the limit for {}", path, support::format_bytes(limit), purpose));
    }
    // The bytes, a copy of them while the string grows or is decoded, and what is parsed from them.
    if (3 * size > memory) {
      throw ResourceError(
          fmt::format("{}: too large to read with {} of free memory", path, support::format_bytes(memory)));
    }
  };

  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw cannot_read();
  std::string bytes;
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.empty()) {
      refuse_binary_start({block.data(), count}, path);
      std::error_code not_regular;
      const std::uintmax_t size = std::filesystem::file_size(path, not_regular);
      if (!not_regular) {
        check_size(static_cast<double>(size));
        bytes.reserve(size);
      }
    }
    check_size(static_cast<double>(bytes.size() + count));
    bytes.append(block, 0, count);
  }
  if (std::ferror(file.get()) != 0) throw cannot_read();
  return bytes;
}

}  // namespace qpforge::detail::text
