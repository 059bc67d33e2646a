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

/// Refuses a binary file by its first bytes, so that an instance or a device, given by mistake, is not read to its end.
void refuse_binary_start(std::string_view start, const std::string& path) {
  if (is_npy(start) || !looks_binary(start)) return;
  std::string unused;
  decode_text(start, path, unused);  // This throws, with a message that says what the file is.
}

InputError too_large_error(const std::string& path, Index limit, const std::string& purpose) {
  return InputError(fmt::format("{}: larger than {}, the limit for {}", path, support::format_bytes(limit), purpose));
}

}  // namespace

std::string read_input(const ByteSource& source, const std::string& name) {
  const double memory = support::available_memory();
  std::string bytes;
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t count = source(block)) {
    if (bytes.empty()) refuse_binary_start({block.data(), count}, name);
    // Memory must hold the bytes, a copy of them while the string grows or is decoded, and what is parsed from them.
    if (3 * static_cast<double>(bytes.size() + count) > memory) {
      throw ResourceError(
          fmt::format("{}: too large to read with {} of free memory", name, support::format_bytes(memory)));
    }
    bytes.append(block, 0, count);
  }
  return bytes;
}

ByteSource limit_bytes(ByteSource source, const std::string& name, Index limit, const std::string& purpose) {
  return [=, source = std::move(source), total = Index{0}](std::span<char> buffer) mutable {
    const std::size_t count = source(buffer);
    if ((total += static_cast<Index>(count)) > limit) throw too_large_error(name, limit, purpose);
    return count;
  };
}

std::string read_input(const std::string& path, Index limit, const std::string& purpose) {
  const auto cannot_read = [&] { return InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno))); };
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw cannot_read();
  std::error_code not_regular;
  const std::uintmax_t size = std::filesystem::file_size(path, not_regular);
  const auto read = [&](std::span<char> block) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) throw cannot_read();
    if (not_regular || size <= static_cast<std::uintmax_t>(limit)) return count;
    refuse_binary_start({block.data(), count}, path);
    throw too_large_error(path, limit, purpose);
  };
  return read_input(limit_bytes(read, path, limit, purpose), path);
}

}  // namespace qpforge::detail::text
