#include "check/shared_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <memory>

#include "support/raw_file.hpp"
#include "text/npy.hpp"
#include "text/npy_header.hpp"

namespace qpforge::detail::check {
namespace {

constexpr Index entry_bytes = sizeof(double);

// Opens a .npy file to be read in parts. The reader is empty unless the file is a sound .npy of this machine's doubles,
// and so long (128 KiB) that a copy is worth avoiding.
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

SharedVector share_vector(std::vector<double>& on_the_root, const parallel::Communicator& ranks) {
  const auto bytes = std::make_shared<std::string>();
  ranks.run_together([&] {
    const std::vector<double> values = std::move(on_the_root);
    if (!values.empty()) bytes->assign(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
  });
  ranks.broadcast(*bytes);
  return {std::ssize(*bytes) / entry_bytes, [bytes](Index first, std::span<double> part) {
            std::memcpy(part.data(), bytes->data() + first * entry_bytes, part.size_bytes());
          }};
}

SharedSolverAnswer share_answer(solutions::SolverAnswer& on_the_root, const parallel::Communicator& ranks) {
  const auto share_part = [&](std::vector<double>& part) {
    const SharedVector shared = share_vector(part, ranks);
    return shared.length > 0 ? shared : SharedVector{};
  };
  SharedSolverAnswer answer{on_the_root.status,
                            {},
                            share_part(on_the_root.x),
                            share_part(on_the_root.row_duals),
                            share_part(on_the_root.reduced_costs)};
  ranks.broadcast(answer.status);
  const solutions::FileFacts& facts = on_the_root.facts;
  std::array figures{facts.objective ? 1.0 : 0.0, facts.objective.value_or(0), static_cast<double>(facts.digits),
                     static_cast<double>(facts.unlisted)};
  ranks.sum(figures);  // The figures are 0 on all ranks but the root.
  answer.facts = {figures[0] > 0 ? std::optional(figures[1]) : std::nullopt, static_cast<int>(figures[2]),
                  static_cast<Index>(figures[3])};
  return answer;
}

}  // namespace

SharedFile open_shared_file(const std::string& path, const solutions::Request& request,
                            const parallel::Communicator& ranks) {
  SharedVector in_place;
  ranks.run_together([&] { in_place = open_npy_in_place(path); });
  Index anyone_cannot = in_place.read ? 0 : 1;
  ranks.max({&anyone_cannot, 1});
  if (anyone_cannot == 0) return in_place;

  solutions::Contents contents;
  ranks.run_together([&] {
    std::error_code ignored;
    const bool is_rightly_empty = request.lengths[0] == 0 && std::filesystem::file_size(path, ignored) == 0;
    if (ranks.is_root() && !is_rightly_empty) contents = solutions::read_solution(path, request);
  });
  Index is_a_solvers = std::holds_alternative<solutions::SolverAnswer>(contents) ? 1 : 0;
  ranks.max({&is_a_solvers, 1});
  if (is_a_solvers == 0) return share_vector(std::get<std::vector<double>>(contents), ranks);
  if (!ranks.is_root()) contents = solutions::SolverAnswer{};
  return share_answer(std::get<solutions::SolverAnswer>(contents), ranks);
}

}  // namespace qpforge::detail::check
