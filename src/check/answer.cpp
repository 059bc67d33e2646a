#include "check/answer.hpp"

#include <fmt/format.h>

#include "check/solver_file.hpp"
#include "support/units.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::check {
namespace {

/// One of the vectors x, lambda and z, and the reader of the Answer that is to receive it.
struct Part {
  std::string name;
  Index length;
  verify::VectorReader& reader;
};

bool holds_hdf5(const std::string& path, const parallel::Communicator& ranks) {
  Index found = ranks.is_root() && store::is_hdf5(path) ? 1 : 0;
  ranks.max({&found, 1});
  return found == 1;
}

// Points the readers of `parts` at their pieces of a vector, which holds the first part, or the first few one after the
// other.
void split_vector(const SharedVector& vector, const std::string& path, const std::vector<Part>& parts,
                  verify::Scan& scan, Answer& answer) {
  const std::optional<std::string> ranged_rows =
      parts[0].name == "lambda" ? std::nullopt : ranged_rows_hint(scan, vector.length - parts[0].length);
  answer.may_hold_slacks |= ranged_rows.has_value();
  if (ranged_rows) answer.failure_hints.push_back("the entries after x were read as lambda. " + *ranged_rows);
  Index offset = 0;
  std::string allowed;
  for (const Part& part : parts) {
    part.reader = [read = vector.read, offset](Index first, std::span<double> some) { read(offset + first, some); };
    offset += part.length;
    if (offset == vector.length) return;
    allowed += fmt::format(fmt::runtime(allowed.empty() ? "{} for {}" : ", or {} with {} after it"),
                           support::format_count(offset), part.name);
  }
  throw InputError(fmt::format("{}: has length {}, but this instance needs {}{}", path,
                               support::format_count(vector.length), allowed, ranged_rows ? ". " + *ranged_rows : ""));
}

void open_parts(const std::string& path, const std::vector<Part>& parts, verify::Scan& scan, Answer& answer) {
  solutions::Request request{parts[0].name, scan.description().n, scan.description().m,
                             [&] { return scan.source().names(); }};
  Index length = 0;
  for (const Part& part : parts) request.lengths.push_back(length += part.length);
  const SharedFile file = open_shared_file(path, request, scan.ranks());
  if (const auto* vector = std::get_if<SharedVector>(&file)) return split_vector(*vector, path, parts, scan, answer);
  answer = translate_solver_answer(std::get<SharedSolverAnswer>(file), path, scan);
}

}  // namespace

Answer open_solution_source(const std::shared_ptr<const store::Source>& file, const store::Description& instance) {
  const auto open = [&](store::Dataset dataset, Index expected) -> verify::VectorReader {
    const std::optional<Index> length = file->description().lengths[dataset];
    if (!length || (*length == 0 && expected > 0)) return {};
    if (*length != expected) {
      throw InputError(fmt::format("{}: {} has length {}, but this instance needs {}", file->name(),
                                   store::path_of(dataset), support::format_count(*length),
                                   support::format_count(expected)));
    }
    return [file, dataset](Index first, std::span<double> part) { file->read(dataset, first, part); };
  };
  Answer answer{file->description().claims.value_or(Claims{}).status,
                {open(store::Dataset::x, instance.n), open(store::Dataset::lambda, instance.m),
                 open(store::Dataset::z, instance.n)}};
  if (answer.status != Status::optimal) {
    answer.ray = open(store::Dataset::ray, answer.status == Status::infeasible ? instance.m : instance.n);
  } else if (!answer.point.x) {
    throw InputError(file->name() + ": the dataset /solution/x is missing");
  }
  return answer;
}

Answer open_answer(const AnswerFiles& files, const store::Source& source, const parallel::Communicator& ranks) {
  const store::Description& instance = source.description();
  verify::Scan scan(source, ranks);
  Answer answer;
  const Part x{"x", instance.n, answer.point.x};
  const Part lambda{"lambda", instance.m, answer.point.lambda};
  const Part z{"z", instance.n, answer.point.z};
  if (holds_hdf5(files.main, ranks)) {
    answer = open_solution_source(verify::open_together(files.main, ranks, store::FileKind::solution), instance);
  } else {
    open_parts(files.main, {x, lambda, z}, scan, answer);
  }
  const auto open_flag = [&](const std::optional<std::string>& path, const std::vector<Part>& parts) {
    if (!path) return;
    if (parts[0].reader && parts[0].length > 0) {
      throw InputError(fmt::format("{0} is given twice: by --{0}, and in another of the files", parts[0].name));
    }
    open_parts(*path, parts, scan, answer);
  };
  open_flag(files.z, {z});
  open_flag(files.lambda, answer.point.z ? std::vector{lambda} : std::vector{lambda, z});
  adopt_cupdlpx_signs(files, scan, answer);
  return answer;
}

}  // namespace qpforge::detail::check
