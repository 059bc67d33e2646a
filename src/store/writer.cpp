#include "store/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "qpforge/errors.hpp"
#include "store/checksum.hpp"

namespace qpforge::detail::store {

static_assert(std::endian::native == std::endian::little, "numbers go to the file as they lie in memory");

Writer::Writer(const support::RawFile& file, const Description& description, const Layout& layout, Index stripe)
    : file_(&file), wide_indices_(description.wide_indices), lengths_(description.lengths), offsets_(layout.offsets) {
  for (WriterStream& stream : streams_.values) stream.set_stripe(stripe);
}

std::byte* Writer::allocate(Dataset dataset, Index first, Index count) {
  if (file_ == nullptr) {
    discarded_.resize(WriterStream::largest_allocation);
    return discarded_.data();
  }
  if (first < 0 || first + count > lengths_[dataset].value_or(0)) {
    throw Error(fmt::format("internal error: entries {} to {} lie outside {}", first, first + count, path_of(dataset)));
  }
  const Index width = entry_bytes(dataset, wide_indices_);
  return streams_[dataset].allocate(*file_, offsets_[dataset] + first * width, count * width);
}

template <class Stored, class Entry>
void Writer::put_as(Dataset dataset, Index first, std::span<const Entry> part, Index shift) {
  constexpr Index width = sizeof(Stored);
  constexpr Index piece = WriterStream::largest_allocation / width;
  for (Index done = 0; done < std::ssize(part); done += piece) {
    const Index count = std::min(piece, std::ssize(part) - done);
    std::byte* to = allocate(dataset, first + done, count);
    totals_.checksums[dataset] += store_with_checksum<Stored>(part.subspan(done, count), shift, first + done, to);
    totals_.bytes += count * width;
  }
}

void Writer::put(Dataset dataset, Index first, std::span<const double> part) {
  put_as<double>(dataset, first, part, 0);
}

void Writer::put(Dataset dataset, Index first, std::span<const Index> part, Index shift) {
  if (entry_bytes(dataset, wide_indices_) == 8) return put_as<std::int64_t>(dataset, first, part, shift);
  put_as<std::int32_t>(dataset, first, part, shift);
}

Writer::Totals Writer::flush() {
  if (file_ != nullptr) {
    for (WriterStream& stream : streams_.values) stream.flush(*file_);
  }
  return std::exchange(totals_, {});
}

}  // namespace qpforge::detail::store
