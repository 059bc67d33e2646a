#include "qpforge/write.hpp"

#include <fcntl.h>

#include <algorithm>
#include <functional>

#include "store/file_size.hpp"
#include "store/writer.hpp"
#include "support/atomic_file.hpp"
#include "support/disk_room.hpp"
#include "verify/instance_source.hpp"

namespace qpforge {
namespace {

void write_whole_file(Description description, const std::filesystem::path& path, const WriteOptions& options,
                      const std::function<void(Writer&)>& put_datasets) {
  const Layout layout = lay_out(description);
  check_size_limit(path, static_cast<double>(layout.file_bytes));
  AtomicFile name(path, options.force);
  check_free_space(name.partial(), static_cast<double>(layout.file_bytes));
  const RawFile file(name.partial(), O_WRONLY | O_CREAT | O_EXCL);
  Writer writer(file, description, layout);
  put_datasets(writer);
  const Writer::Receipt receipt = writer.flush();
  for (const Dataset dataset : all_datasets) {
    if (description.has(dataset)) description.checksums[dataset] = receipt.checksums[dataset];
  }
  const std::string header = lay_out(description).header;
  file.write(0, header.data(), std::ssize(header));
  name.commit();
}

template <class Entry>
void copy_dataset(const Source& source, Dataset dataset, Writer& writer) {
  const Index length = source.description().lengths[dataset].value_or(0);
  Buffer<Entry> part;
  for (Index first = 0; first < length; first += std::ssize(part)) {
    part.resize(std::min<Index>(length - first, WriterStream::capacity / sizeof(Entry)));
    source.read(dataset, first, std::span(part));
    writer.put(dataset, first, std::span<const Entry>(part));
  }
}

}  // namespace

void write(const Instance& instance, const std::filesystem::path& path, const WriteOptions& options) {
  const std::unique_ptr<Source> source = source_of(instance);
  Description description = source->description();
  description.wide_indices = needs_wide_indices(description.n);
  if (description.has(Dataset::x) && description.m == 0 && instance.solution->claims.status == Status::optimal) {
    description.lengths[Dataset::lambda] = 0;
  }
  write_whole_file(description, path, options, [&](Writer& writer) {
    for (const Dataset dataset : all_datasets) {
      (holds_indices(dataset) ? copy_dataset<Index> : copy_dataset<double>)(*source, dataset, writer);
    }
  });
}

void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options) {
  const std::array parts{std::pair{Dataset::x, &solution.x}, std::pair{Dataset::lambda, &solution.lambda},
                         std::pair{Dataset::z, &solution.z}, std::pair{Dataset::ray, &solution.ray}};
  Description description{.claims = solution.claims};
  for (const auto& [dataset, vector] : parts) {
    if (vector->size() > 0) description.lengths[dataset] = vector->size();
  }
  write_whole_file(description, path, options, [&](Writer& writer) {
    for (const auto& [dataset, vector] : parts) writer.put(dataset, 0, std::span(vector->data(), vector->size()));
  });
}

}  // namespace qpforge
