#include "store/saving.hpp"

#include <fcntl.h>

#include <algorithm>

#include "qpforge/errors.hpp"
#include "store/block_text.hpp"
#include "store/file_size.hpp"
#include "store/partial.hpp"
#include "store/writer.hpp"
#include "support/atomic_file.hpp"
#include "support/disk_space.hpp"
#include "support/stripe.hpp"

namespace qpforge::detail::store {
namespace {

template <class Entry>
void copy_dataset(const Source& source, Dataset dataset, Writer& writer) {
  const Index length = source.description().lengths[dataset].value_or(0);
  support::Buffer<Entry> part;
  for (Index first = 0; first < length; first += std::ssize(part)) {
    part.resize(std::min<Index>(length - first, WriterStream::local_request / sizeof(Entry)));
    source.read(dataset, first, std::span(part));
    writer.put(dataset, first, std::span<const Entry>(part));
  }
}

Description describe_for_saving(const Source& source) {
  Description file = source.description();
  file.names = source.names();
  file.wide_indices = needs_wide_indices(file.n);
  // Refuses what a reader would.
  parse_blocks(block_text(file.blocks.variables), file.n, "blocks.variables");
  parse_blocks(block_text(file.blocks.rows), file.m, "blocks.rows");
  const bool has_optimum = file.has(Dataset::x) && file.claims && file.claims->status == Status::optimal;
  if (has_optimum && file.lengths[Dataset::b] == 0) file.lengths[Dataset::lambda] = 0;
  return file;
}

void refuse_to_discard_a_run(const std::filesystem::path& partial) {
  const std::optional<PartialProgress> run = partial_progress(partial);
  if (!run || run->bytes_written == 0) return;
  throw InputError(partial.string() + " holds an unfinished run of generate, " + run->summary() +
                   "; --force discards it");
}

}  // namespace

void save(const Source& source, const std::filesystem::path& path, bool force) {
  if (!force) refuse_to_discard_a_run(support::partial_path(path));
  Description description = describe_for_saving(source);
  const Layout layout = lay_out(description);
  support::check_size_limit(path, static_cast<double>(layout.file_bytes));
  support::AtomicFile name(path, force);
  support::check_free_space(name.partial(), static_cast<double>(layout.file_bytes));
  const support::RawFile file(name.partial(), O_WRONLY | O_CREAT | O_EXCL);
  Writer writer(file, description, layout, support::stripe_bytes(file.descriptor()));
  for (const Dataset dataset : all_datasets) {
    (holds_indices(dataset) ? copy_dataset<Index> : copy_dataset<double>)(source, dataset, writer);
  }
  const Writer::Totals totals = writer.flush();
  for (const Dataset dataset : all_datasets) {
    if (description.has(dataset)) description.checksums[dataset] = totals.checksums[dataset];
  }
  const std::string header = lay_out(description).header;
  file.write(0, header.data(), std::ssize(header));
  name.commit(&file);
}

}  // namespace qpforge::detail::store
