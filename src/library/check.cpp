#include "qpforge/check.hpp"

#include "check/grade.hpp"
#include "check/grade_text.hpp"
#include "formats/import.hpp"
#include "verify/instance_source.hpp"
#include "verify/verification.hpp"

#ifndef QPFORGE_NO_MPI
#include "parallel/mpi.hpp"
#endif

namespace qpforge {
namespace {

Grade check_in_memory(const detail::store::Source& instance, const Solution& answer, const Criterion& criterion) {
  const detail::parallel::Communicator alone;
  detail::verify::Scan scan(instance, alone);
  return detail::check::grade_answer(
      scan, detail::check::answer_in(detail::verify::source_of(answer), instance.description()), criterion);
}

Grade check_files(const std::filesystem::path& path, const std::filesystem::path& answer,
                  const detail::parallel::Communicator& ranks, const Criterion& criterion) {
  const auto instance = detail::formats::open_problem(path, ranks).source;
  detail::verify::Scan scan(*instance, ranks);
  return detail::check::grade_answer(scan, detail::check::open_answer({answer}, instance->description(), ranks),
                                     criterion);
}

}  // namespace

std::string Grade::text() const { return detail::check::grade_text(*this); }

Grade check(const Instance& instance, const Solution& answer, const Criterion& criterion) {
  return check_in_memory(*detail::verify::source_of(instance), answer, criterion);
}

Grade check(const std::filesystem::path& instance, const Solution& answer, const Criterion& criterion) {
  return check_in_memory(*detail::formats::open_problem(instance).source, answer, criterion);
}

Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, const Criterion& criterion) {
  return check_files(instance, answer, detail::parallel::Communicator(), criterion);
}

#ifndef QPFORGE_NO_MPI
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, MPI_Comm ranks,
            const Criterion& criterion) {
  return check_files(instance, answer, detail::parallel::Communicator(detail::parallel::transport_of(ranks)),
                     criterion);
}
#endif

}  // namespace qpforge
