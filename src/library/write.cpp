#include "qpforge/write.hpp"

#include <fcntl.h>

#include <algorithm>
#include <functional>

#include "store/block_text.hpp"
#include "store/file_size.hpp"
#include "store/writer.hpp"
#include "support/atomic_file.hpp"
#include "support/disk_room.hpp"
#include "verify/instance_source.hpp"

namespace qpforge {
namespace {

void write_whole_file(detail::store::Description description, const std::filesystem::path& path,
                      const WriteOptions& options, const std::function<void(detail::store::Writer&)>& put_datasets) {
  const detail::store::Layout layout = detail::store::lay_out(description);
  detail::support::check_size_limit(path, static_cast<double>(layout.file_bytes));
  detail::support::AtomicFile name(path, options.force);
  detail::support::check_free_space(name.partial(), static_cast<double>(layout.file_bytes));
  const detail::support::RawFile file(name.partial(), O_WRONLY | O_CREAT | O_EXCL);
  detail::store::Writer writer(file, description, layout);
  put_datasets(writer);
  const detail::store::Writer::Receipt receipt = writer.flush();
  for (const detail::store::Dataset dataset : detail::store::all_datasets) {
    if (description.has(dataset)) description.checksums[dataset] = receipt.checksums[dataset];
  }
  const std::string header = detail::store::lay_out(description).header;
  file.write(0, header.data(), std::ssize(header));
  name.commit();
}

template <class Entry>
void copy_dataset(const detail::store::Source& source, detail::store::Dataset dataset, detail::store::Writer& writer) {
  const Index length = source.description().lengths[dataset].value_or(0);
  detail::support::Buffer<Entry> part;
  for (Index first = 0; first < length; first += std::ssize(part)) {
    part.resize(std::min<Index>(length - first, detail::store::WriterStream::capacity / sizeof(Entry)));
    source.read(dataset, first, std::span(part));
    writer.put(dataset, first, std::span<const Entry>(part));
  }
}

/// Refuses what a reader would.
std::vector<Block> checked(const std::vector<Block>& blocks, Index count, std::string_view name) {
  return detail::store::parse_blocks(detail::store::block_text(blocks), count, name);
}

}  // namespace

void write(const Instance& instance, const std::filesystem::path& path, const WriteOptions& options) {
  const std::unique_ptr<detail::store::Source> source = detail::verify::source_of(instance);
  detail::store::Description description = source->description();
  description.wide_indices = detail::store::needs_wide_indices(description.n);
  description.blocks = {checked(instance.blocks.variables, description.n, "blocks.variables"),
                        checked(instance.blocks.rows, description.m, "blocks.rows")};
  if (description.has(detail::store::Dataset::x) && description.m == 0 &&
      instance.solution->claims.status == Status::optimal) {
    description.lengths[detail::store::Dataset::lambda] = 0;
  }
  write_whole_file(description, path, options, [&](detail::store::Writer& writer) {
    for (const detail::store::Dataset dataset : detail::store::all_datasets) {
      (detail::store::holds_indices(dataset) ? copy_dataset<Index> : copy_dataset<double>)(*source, dataset, writer);
    }
  });
}

void write(const Solution& solution, const std::filesystem::path& path, const WriteOptions& options) {
  const std::array parts{
      std::pair{detail::store::Dataset::x, &solution.x}, std::pair{detail::store::Dataset::lambda, &solution.lambda},
      std::pair{detail::store::Dataset::z, &solution.z}, std::pair{detail::store::Dataset::ray, &solution.ray}};
  detail::store::Description description{.claims = solution.claims};
  for (const auto& [dataset, vector] : parts) {
    if (vector->size() > 0) description.lengths[dataset] = vector->size();
  }
  write_whole_file(description, path, options, [&](detail::store::Writer& writer) {
    for (const auto& [dataset, vector] : parts) writer.put(dataset, 0, std::span(vector->data(), vector->size()));
  });
}

}  // namespace qpforge
