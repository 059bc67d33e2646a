#include "random/stream.hpp"

#include <Random123/philox.h>
#include <algorithm>

#include "support/simd.hpp"

namespace qpforge::detail::random {

Stream::Stream(std::uint64_t seed, Purpose purpose, std::uint64_t part) {
  const auto key = r123::Philox2x64()({{static_cast<std::uint64_t>(purpose), part}}, {{seed}});
  offset_ = key[0];
  mask_ = key[1];
}

Words Stream::bits(std::span<const Index> ids, std::uint64_t stride, std::uint64_t offset) const {
  Words words(ids.size());
  support::run_vectorised(
      [stream = *this, ids, first = start(offset), step = start(stride) - start(0), out = words.data()] {
        constexpr std::size_t group = 128;
        for (std::size_t begin = 0; begin < ids.size(); begin += group) {
          const std::size_t end = std::min(begin + group, ids.size());
          for (std::size_t k = begin; k < end; ++k) out[k] = first + step * ids[k];
          for (std::size_t k = begin; k < end; ++k) out[k] = stream.mix(out[k]);
          for (std::size_t k = begin; k < end; ++k) out[k] = finish(out[k]);
        }
      });
  return words;
}

}  // namespace qpforge::detail::random
