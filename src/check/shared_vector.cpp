#include "check/shared_vector.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <memory>

#include "support/raw_file.hpp"
#include "text/npy.hpp"
#include "text/npy_header.hpp"
#include "text/vector_file.hpp"

namespace qpforge::detail::check {
namespace {

constexpr Index entry_bytes = sizeof(double);

// Its reader is empty unless the file is a sound .npy of this machine's doubles, and too long to be copied lightly.
SharedVector open_npy_in_place(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored) || access(path.c_str(), R_OK) != 0) return {};
  const auto file = std::make_shared<support::RawFile>(path, O_RDONLY);
  std::string start(1 << 17, '\0');
  if (file->read(0, start.data(), std::ssize(start)) < std::ssize(start) || !text::is_npy(start)) return {};
  const text::NpyHeader header = text::parse_npy_header(start, path);
  const auto offset = static_cast<Index>(header.data_offset);
  const Index bytes = file->size() - offset;
  if (header.type != (std::endian::native == std::endian::little ? "<f8" : ">f8")) return {};
  if (bytes % entry_bytes != 0 || bytes / entry_bytes != header.length) return {};
  return {header.length, [file, offset](Index first, std::span<double> part) {
            const Index wanted = std::ssize(part) * entry_bytes;
            if (file->read(offset + first * entry_bytes, part.data(), wanted) == wanted) return;
            throw InputError(file->path().string() + ": it was cut short while it was read");
          }};
}

}  // namespace

SharedVector open_shared_vector(const std::string& path, const std::string& name, bool may_be_empty,
                                const parallel::Communicator& ranks) {
  SharedVector in_place;
  ranks.together([&] { in_place = open_npy_in_place(path); });
  Index anyone_cannot = in_place.read ? 0 : 1;
  ranks.max({&anyone_cannot, 1});
  if (anyone_cannot == 0) return in_place;

  const auto bytes = std::make_shared<std::string>();
  ranks.together([&] {
    if (!ranks.is_root()) return;
    std::error_code ignored;
    if (may_be_empty && std::filesystem::file_size(path, ignored) == 0) return;
    const std::vector<double> values = text::read_vector(path, {.name = name});
    bytes->assign(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
  });
  ranks.broadcast(*bytes);
  return {std::ssize(*bytes) / entry_bytes, [bytes](Index first, std::span<double> part) {
            std::memcpy(part.data(), bytes->data() + first * entry_bytes, part.size_bytes());
          }};
}

}  // namespace qpforge::detail::check
