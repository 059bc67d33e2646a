#include "random/stream.hpp"

#include <Random123/philox.h>

namespace qpforge::detail::random {

Stream::Stream(std::uint64_t seed, Purpose purpose, std::uint64_t part) {
  const auto key = r123::Philox2x64()({{static_cast<std::uint64_t>(purpose), part}}, {{seed}});
  offset_ = key[0];
  mask_ = key[1];
}

}  // namespace qpforge::detail::random
