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
      scan, detail::check::open_solution_source(detail::verify::source_of(answer), instance.description()), criterion);
}

Grade prepend_warnings(Grade grade, const detail::formats::OpenedProblem& opened) {
  grade.warnings.insert(grade.warnings.begin(), opened.warnings.begin(), opened.warnings.end());
  return grade;
}

Grade check_files(const std::filesystem::path& path, const std::filesystem::path& answer,
                  const detail::parallel::Communicator& ranks, const Criterion& criterion) {
  const detail::formats::OpenedProblem opened = detail::formats::open_problem(path, ranks);
  detail::verify::Scan scan(*opened.source, ranks);
  const detail::check::Answer given = detail::check::open_answer({answer}, *opened.source, ranks);
  return prepend_warnings(detail::check::grade_answer(scan, given, criterion), opened);
}

}  // namespace

std::string Grade::text() const { return detail::check::grade_text(*this); }

Grade check(const Instance& instance, const Solution& answer, const Criterion& criterion) {
  return check_in_memory(*detail::verify::source_of(instance), answer, criterion);
}

Grade check(const std::filesystem::path& instance, const Solution& answer, const Criterion& criterion) {
  const detail::formats::OpenedProblem opened = detail::formats::open_problem(instance);
  return prepend_warnings(check_in_memory(*opened.source, answer, criterion), opened);
}

Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, const Criterion& criterion) {
  return check_files(instance, answer, detail::parallel::Communicator(), criterion);
}

#ifndef QPFORGE_NO_MPI
Grade check(const std::filesystem::path& instance, const std::filesystem::path& answer, MPI_Comm ranks,
            const Criterion& criterion) {
  return check_files(instance, answer, detail::parallel::Communicator(detail::parallel::make_transport(ranks)),
                     criterion);
}
#endif

}  // namespace qpforge
