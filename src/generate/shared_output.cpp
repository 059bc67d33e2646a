#include "generate/shared_output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>

#include "generate/earlier_run.hpp"
#include "qpforge/errors.hpp"
#include "store/file_size.hpp"
#include "support/disk_space.hpp"
#include "support/stripe.hpp"

namespace qpforge::detail::generate {
namespace {

// During counting the file holds only the checkpoint, at offset 0. The HDF5 header must cover it later.
static_assert(store::checkpoint_tail_bytes <= store::header_bytes);

// An NFS client widens a write to the whole of a page that it has cached, and so may put old bytes over another node's.
// Pages can have 2 MiB. So the checkpoint, which is read, keeps that far from the data, which is only written; and the
// root writes synchronously, which is never widened.
constexpr Index largest_page = 2 << 20;
constexpr int root_flags = O_RDWR | O_DSYNC | O_NOFOLLOW;

Index tail_offset(Index file_bytes) { return support::next_boundary(file_bytes + largest_page, largest_page); }

Index tail_offset_in_release_1(Index file_bytes) { return (file_bytes + 4095) / 4096 * 4096; }

// Whether `path` is an empty regular file, such as `lfs setstripe` prepares.
bool is_empty_file(const std::filesystem::path& path) {
  struct stat status {};
  return ::lstat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0 && status.st_nlink == 1;
}

}  // namespace

void SharedOutput::run_as_lock_holder(const std::function<void()>& task) const {
  world_.run_together([&] {
    if (!world_.is_root()) return;
    name_->lock().confirm();
    task();
  });
}

void SharedOutput::confirm_lock() const {
  run_as_lock_holder([] {});
}

// Runs `task` on one rank of each node. The ranks of a node share its page cache, and on Lustre each sync goes to every
// server that has a stripe.
void SharedOutput::run_on_each_node(const std::function<void()>& task) const {
  world_.run_together([&] {
    if (world_.is_first_on_its_node()) task();
  });
}

SharedOutput::SharedOutput(const std::filesystem::path& output, const store::Checkpoint& fresh,
                           const GenerateFileOptions& options, const parallel::Communicator& world)
    : world_(world), state_(fresh) {
  world_.run_together([&] {
    if (world_.is_root()) lock_and_open(output, options);
  });
  world_.max({&stripe_, 1});
  std::string message(sizeof state_, '\0');
  std::memcpy(message.data(), &state_, sizeof state_);
  message += (was_finished_ ? "y" : "n") + path_.string();
  world_.broadcast(message);
  std::memcpy(&state_, message.data(), sizeof state_);
  was_finished_ = message[sizeof state_] == 'y';
  path_ = message.substr(sizeof state_ + 1);
  saved_ = store::progress_of(state_);
}

void SharedOutput::lock_and_open(const std::filesystem::path& output, const GenerateFileOptions& options) {
  path_ = name_.emplace(output, options.force, support::AtomicFile::Unfinished::keep).partial();
  const std::optional<store::Checkpoint> last = find_resumable_checkpoint(path_, state_, options);
  if (!last && options.resume && is_finished(path_, state_, true)) {
    name_->commit();
    was_finished_ = true;
    return;
  }
  state_ = last.value_or(state_);
  // During counting the checkpoint lies where the header will be. A late checkpoint from the lock's previous holder
  // must not land there, so a file that was taken over in that phase is replaced.
  const bool may_keep_the_file =
      !name_->lock().was_taken_over() || (last && last->phase != store::Checkpoint::Phase::counting);
  if (last && may_keep_the_file) {
    root_file_.emplace(path_, root_flags);
  } else {
    create(may_keep_the_file && is_empty_file(path_));
  }
  stripe_ = support::stripe_bytes(root_file_->descriptor());
}

// Creates a new file, and does not truncate the old one, to which ranks of a killed run may still be writing. An empty
// file that the user has prepared is kept.
void SharedOutput::create(bool is_prepared) {
  name_->lock().confirm();
  std::error_code ignored;
  if (!is_prepared) std::filesystem::remove(path_, ignored);
  root_file_.emplace(path_, root_flags | O_CREAT | (is_prepared ? 0 : O_EXCL));
  name_->set_unfinished(support::AtomicFile::Unfinished::remove);
  store::append_checkpoint_tail(*root_file_, 0, state_);
}

void SharedOutput::open_for_data(const store::Layout& layout) {
  file_bytes_ = layout.file_bytes;
  const Index tail = tail_offset(file_bytes_);
  const Index bytes = tail + store::checkpoint_tail_bytes;
  world_.run_together([&] { support::check_size_limit(path_, static_cast<double>(bytes)); });
  run_as_lock_holder([&] {
    const Index tail_now = root_file_->size() - store::checkpoint_tail_bytes;
    if (tail_now != 0 && tail_now != tail && tail_now != tail_offset_in_release_1(file_bytes_)) {
      throw InputError(
          fmt::format("cannot resume: {} was begun by a version that lays it out differently; delete it "
                      "to start afresh",
                      path_.string()));
    }
    support::check_free_space(path_, static_cast<double>(layout.file_bytes + store::checkpoint_tail_bytes));
    if (tail_now != tail) store::append_checkpoint_tail(*root_file_, tail, state_);
    root_file_->reserve(layout.file_bytes);
  });
  world_.run_together([&] {
    if (!world_.is_root()) support::refresh_folder_of(path_);
    std::error_code error;
    if (std::filesystem::exists(path_, error)) data_.emplace(path_, O_WRONLY);
  });
  confirm_lock();  // If the lock was lost, the ranks may have opened another run's file.
  world_.run_together([&] {
    if (data_ && data_->size() == bytes) return;
    throw ResourceError(
        fmt::format("rank {} does not see the file {} that rank 0 made; write to a folder that all "
                    "nodes share",
                    world_.rank(), path_.string()));
  });
  uncache();
}

void SharedOutput::save() {
  const support::Stopwatch saving;
  if (data_) run_on_each_node([&] { data_->sync(); });
  run_as_lock_holder([&] {
    store::save_checkpoint(*root_file_, state_);
    if (!data_ || name_->lock().is_held()) return;
    // The lock is lost, and the write above may have stalled until the next holder had finished the file. If so, cut
    // off what it appended.
    if (store::lacks_a_slot(*root_file_, tail_offset(file_bytes_))) root_file_->resize(file_bytes_);
  });
  saved_ = store::progress_of(state_);
  if (state_.bytes_written > 0) set_unfinished(support::AtomicFile::Unfinished::keep);
  save_seconds_ = saving.seconds();
  since_save_ = {};
}

void SharedOutput::uncache() const {
  run_on_each_node([&] { data_->uncache({0, data_->size()}); });
}

void SharedOutput::save_if_due() {
  // Saving should take a twentieth of the time, but a kill must not cost more than a fifth of the run so far.
  const double interval = std::clamp(std::min(20 * save_seconds_, since_start_.seconds() / 5), 0.25, 30.0);
  Index due = since_save_.seconds() >= interval ? 1 : 0;
  world_.max({&due, 1});
  if (due != 0) save();
}

void SharedOutput::write_header(const store::Layout& layout) {
  run_as_lock_holder([&] { root_file_->write(0, layout.header.data(), std::ssize(layout.header)); });
}

void SharedOutput::commit() {
  data_.reset();
  run_as_lock_holder([&] {
    root_file_->resize(file_bytes_);
    name_->commit(&*root_file_);
  });
}

void SharedOutput::set_unfinished(support::AtomicFile::Unfinished unfinished) {
  if (name_) name_->set_unfinished(unfinished);
}

}  // namespace qpforge::detail::generate
