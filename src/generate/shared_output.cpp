#include "generate/shared_output.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "generate/earlier_run.hpp"
#include "qpforge/errors.hpp"
#include "store/file_size.hpp"
#include "support/disk_room.hpp"

namespace qpforge::detail::generate {
namespace {

// During counting the file holds only the checkpoint, at offset 0. The HDF5 header must cover it later.
static_assert(store::checkpoint_tail_bytes <= store::header_bytes);

// The checkpoint follows the data on a page of its own, so that saving it never touches data.
Index tail_offset(const store::Layout& layout) { return (layout.file_bytes + 4095) / 4096 * 4096; }

}  // namespace

void SharedOutput::on_root(const std::function<void()>& task) const {
  world_.together([&] {
    if (world_.is_root()) task();
  });
}

SharedOutput::SharedOutput(const std::filesystem::path& output, const store::Checkpoint& fresh,
                           const GenerateFileOptions& options, const parallel::Communicator& world)
    : world_(world), state_(fresh) {
  on_root([&] { claim(output, options); });
  std::string message(sizeof state_, '\0');
  std::memcpy(message.data(), &state_, sizeof state_);
  message += (was_finished_ ? "y" : "n") + path_.string();
  world_.broadcast(message);
  std::memcpy(&state_, message.data(), sizeof state_);
  was_finished_ = message[sizeof state_] == 'y';
  path_ = message.substr(sizeof state_ + 1);
  saved_ = store::progress_of(state_);
}

void SharedOutput::claim(const std::filesystem::path& output, const GenerateFileOptions& options) {
  path_ = name_.emplace(output, options.force, support::AtomicFile::Unfinished::keep).partial();
  if (const std::optional<store::Checkpoint> last = resumable_checkpoint(path_, state_, options)) {
    state_ = *last;
    root_file_.emplace(path_, O_RDWR | O_NOFOLLOW);
  } else if (options.resume && is_finished(path_, state_, true)) {
    name_->commit();
    was_finished_ = true;
  } else {
    // A new file, not a truncated one: ranks of a killed run may still be writing to the old one.
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
    root_file_.emplace(path_, O_RDWR | O_CREAT | O_EXCL);
    name_->set(support::AtomicFile::Unfinished::remove);
    store::append_checkpoint_tail(*root_file_, 0, state_);
  }
}

void SharedOutput::open_for_data(const store::Layout& layout) {
  const Index bytes = tail_offset(layout) + store::checkpoint_tail_bytes;
  world_.together([&] { support::check_size_limit(path_, static_cast<double>(bytes)); });
  on_root([&] {
    if (root_file_->size() != bytes && root_file_->size() != store::checkpoint_tail_bytes) {
      throw InputError(
          fmt::format("cannot resume: {} was begun by a version that lays it out differently; delete it "
                      "to start afresh",
                      path_.string()));
    }
    support::check_free_space(path_, static_cast<double>(bytes));
    if (root_file_->size() != bytes) store::append_checkpoint_tail(*root_file_, tail_offset(layout), state_);
    root_file_->reserve(bytes);
    if (world_.size() > 1) root_file_->sync();  // For the other nodes to see its size.
  });
  world_.together([&] {
    std::error_code error;
    if (std::filesystem::exists(path_, error) && data_.emplace(path_, O_WRONLY).size() == bytes) return;
    throw ResourceError(
        fmt::format("rank {} does not see the file {} that rank 0 made; write to a folder that all "
                    "nodes share",
                    world_.rank(), path_.string()));
  });
}

void SharedOutput::save() {
  const support::Stopwatch saving;
  if (data_) world_.together([&] { data_->sync(); });
  on_root([&] { store::save_checkpoint(*root_file_, state_); });
  saved_ = store::progress_of(state_);
  if (state_.bytes_written > 0) set(support::AtomicFile::Unfinished::keep);
  save_seconds_ = saving.seconds();
  since_save_ = {};
}

void SharedOutput::save_if_due() {
  // Saving should take a twentieth of the time, but a kill must not cost more than a fifth of the run so far.
  const double interval = std::clamp(std::min(20 * save_seconds_, since_start_.seconds() / 5), 0.25, 30.0);
  Index due = since_save_.seconds() >= interval ? 1 : 0;
  world_.max({&due, 1});
  if (due != 0) save();
}

void SharedOutput::write_header(const store::Layout& layout) {
  on_root([&] { root_file_->write(0, layout.header.data(), std::ssize(layout.header)); });
}

void SharedOutput::commit(const store::Layout& layout) {
  data_.reset();
  on_root([&] {
    root_file_->resize(layout.file_bytes);
    name_->commit();
  });
}

void SharedOutput::set(support::AtomicFile::Unfinished unfinished) {
  if (name_) name_->set(unfinished);
}

}  // namespace qpforge::detail::generate
