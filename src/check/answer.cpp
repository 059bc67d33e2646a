#include "check/answer.hpp"

#include <fmt/format.h>

#include "check/shared_vector.hpp"
#include "support/units.hpp"
#include "verify/verification.hpp"

namespace qpforge::detail::check {
namespace {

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

// The file holds the first of `parts`, or the first few one after the other.
void open_parts(const std::string& path, const std::vector<Part>& parts, const parallel::Communicator& ranks) {
  const SharedVector vector = open_shared_vector(path, parts[0].name, parts[0].length == 0, ranks);
  Index offset = 0;
  std::string allowed;
  for (const Part& part : parts) {
    part.reader = [read = vector.read, offset](Index first, std::span<double> some) { read(offset + first, some); };
    offset += part.length;
    if (offset == vector.length) return;
    allowed += fmt::format(fmt::runtime(allowed.empty() ? "{} for {}" : ", or {} with {} after it"),
                           support::format_count(offset), part.name);
  }
  throw InputError(fmt::format("{}: has length {}, but this instance needs {}", path,
                               support::format_count(vector.length), allowed));
}

}  // namespace

Answer answer_in(const std::shared_ptr<const store::Source>& file, const store::Description& instance) {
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

Answer open_answer(const AnswerFiles& files, const store::Description& instance, const parallel::Communicator& ranks) {
  Answer answer;
  const Part x{"x", instance.n, answer.point.x};
  const Part lambda{"lambda", instance.m, answer.point.lambda};
  const Part z{"z", instance.n, answer.point.z};
  if (holds_hdf5(files.main, ranks)) {
    answer = answer_in(verify::open_together(files.main, ranks, store::FileKind::solution), instance);
  } else {
    open_parts(files.main, {x, lambda, z}, ranks);
  }
  const auto open_flag = [&](const std::optional<std::string>& path, const std::vector<Part>& parts) {
    if (!path) return;
    if (parts[0].reader && parts[0].length > 0) {
      throw InputError(fmt::format("{0} is given twice: by --{0}, and in another of the files", parts[0].name));
    }
    open_parts(*path, parts, ranks);
  };
  open_flag(files.z, {z});
  open_flag(files.lambda, answer.point.z ? std::vector{lambda} : std::vector{lambda, z});
  return answer;
}

}  // namespace qpforge::detail::check
