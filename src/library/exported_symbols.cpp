#include <tuple>

#include "qpforge/generate.hpp"
#include "qpforge/load.hpp"

namespace qpforge {
namespace {

// These are inline, but programs that were linked against release 1 look for them in the shared library.
[[gnu::used]] constexpr std::tuple exported_symbols{&generate, &load, &Generator::variables, &Generator::constraints};

}  // namespace
}  // namespace qpforge
