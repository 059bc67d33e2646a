#include <fmt/format.h>

#include <algorithm>

#include "formats/import.hpp"
#include "verify/instance_source.hpp"
#include "verify/verification.hpp"

#ifndef QPFORGE_NO_MPI
#include "parallel/mpi.hpp"
#include "verify/place_names.hpp"
#endif

namespace qpforge {

Outcome Verification::outcome() const {
  if (std::ranges::count(checks, Outcome::failed, &Check::outcome) > 0) return Outcome::failed;
  return std::ranges::all_of(checks, &Check::passed) ? Outcome::passed : Outcome::undecided;
}

bool Verification::passed() const { return outcome() == Outcome::passed; }

std::string Verification::failures() const {
  std::string text;
  for (const Check& check : checks) {
    if (check.passed) continue;
    text += (text.empty() ? "" : "; ") + check.name;
    if (check.undecided) text += " is undecided";
    if (check.absolute && !check.undecided) text += fmt::format(" is off by {:.3g}", *check.absolute);
    if (!check.detail.empty()) text += " (" + detail::verify::detail_with_name(check) + ")";
  }
  return text;
}

Verification verify(const std::filesystem::path& file, Depth depth) {
  return detail::verify::verify_source(*detail::formats::open_problem(file).source, detail::parallel::Communicator(),
                                       {.depth = depth});
}

#ifndef QPFORGE_NO_MPI
Verification verify(const std::filesystem::path& file, MPI_Comm ranks, Depth depth) {
  const detail::parallel::Communicator world(detail::parallel::make_transport(ranks));
  return detail::verify::verify_source(*detail::formats::open_problem(file, world).source, world, {.depth = depth});
}
#endif

Verification verify(const Instance& instance, Depth depth) {
  return detail::verify::verify_source(*detail::verify::source_of(instance), detail::parallel::Communicator(),
                                       {.depth = depth});
}

}  // namespace qpforge
