#include "formats/write/piece_output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <numeric>
#include <optional>

#include "qpforge/errors.hpp"
#include "support/atomic_file.hpp"
#include "support/environment.hpp"

namespace qpforge::detail::formats {
namespace {

class SharedFile final : public PieceOutput {
 public:
  SharedFile(const ExportTarget& target, const parallel::Communicator& ranks) : ranks_(ranks) {
    ranks_.run_together([&] {
      if (!ranks_.is_root()) return;
      partial_ = name_.emplace(target.output, target.force).partial();
      file_ = std::make_unique<support::RawFile>(partial_, O_WRONLY | O_CREAT | O_EXCL);
    });
    ranks_.broadcast(partial_);
    ranks_.run_together([&] {
      if (!ranks_.is_root()) open_file_made_by_root();
    });
  }

  void append_round(std::string_view own, std::span<const Index> sizes) override {
    waiting_ = own;
    waiting_offset_ = std::accumulate(sizes.begin(), sizes.begin() + ranks_.rank(), bytes_);
    bytes_ = std::accumulate(sizes.begin(), sizes.end(), bytes_);
  }

  void write_waiting_piece() override {
    if (waiting_.empty()) return;
    file_->write(waiting_offset_, waiting_.data(), std::ssize(waiting_));
    waiting_ = {};
    // Keeping pace with the disk makes the progress true, and the last sync short.
    const Index step = Index{ranks_.size()} << 24;
    if (waiting_offset_ < in_flight_.end + step) return;
    file_->start_writeback({in_flight_.end, waiting_offset_});
    file_->await_writeback(in_flight_);
    file_->uncache(in_flight_);
    in_flight_ = {in_flight_.end, waiting_offset_};
  }

  void commit() override {
    ranks_.run_together([&] { write_waiting_piece(); });
    ranks_.run_together([&] {
      if (ranks_.is_first_on_its_node() && !ranks_.is_root()) file_->sync();
    });
    ranks_.run_together([&] {
      if (name_) name_->commit(file_.get());
    });
  }

  std::filesystem::path scratch_neighbour() const override { return partial_; }

 private:
  void open_file_made_by_root() {
    support::refresh_folder_of(partial_);
    // A file that is not empty is an older one of that name, on a disk of this rank's node.
    if (std::error_code missing; std::filesystem::file_size(partial_, missing) != 0) {
      throw ResourceError(
          fmt::format("rank {} does not see the file {} that rank 0 made; write to a folder that all nodes share",
                      ranks_.rank(), partial_));
    }
    // The file is opened only for writing: an NFS client would widen a write to the whole of a page that it has cached.
    file_ = std::make_unique<support::RawFile>(partial_, O_WRONLY);
  }

  const parallel::Communicator& ranks_;
  std::string partial_;
  std::optional<support::AtomicFile> name_;  ///< Only the root has one.
  std::unique_ptr<support::RawFile> file_;
  Index bytes_ = 0;
  std::string_view waiting_;
  Index waiting_offset_ = 0;
  Range in_flight_;  ///< The bytes that are on their way to the disk.
};

class RootPipe final : public PieceOutput {
 public:
  RootPipe(const ExportTarget& target, const parallel::Communicator& ranks) : ranks_(ranks) {
    ranks_.run_together([&] {
      if (!ranks_.is_root()) return;
      if (!target.is_standard_output()) {
        pipe_ = std::make_unique<support::RawFile>(target.output, O_WRONLY);
        return;
      }
      std::fflush(stdout);
      pipe_ = std::make_unique<support::RawFile>(::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "to standard output");
    });
  }

  void append_round(std::string_view own, std::span<const Index> sizes) override {
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      if (sizes[rank] == 0) continue;
      if (rank > 0) {
        if (rank == ranks_.rank()) received_ = own;
        ranks_.broadcast(received_, rank);
      }
      ranks_.run_together([&] {
        if (pipe_) write(rank == 0 ? own : received_);
      });
    }
  }

  std::filesystem::path scratch_neighbour() const override {
    const std::string folder(support::environment_text("TMPDIR"));
    return std::filesystem::path(folder.empty() ? "/tmp" : folder) / "qpforge";
  }

 private:
  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(pipe_->descriptor(), bytes.data(), bytes.size());
      if (written >= 0) {
        bytes.remove_prefix(written);
      } else if (errno == EAGAIN) {  // The program that made the pipe may have made it non-blocking.
        pollfd room{pipe_->descriptor(), POLLOUT, 0};
        ::poll(&room, 1, -1);
      } else if (errno != EINTR) {
        support::throw_file_error("write", pipe_->path(), errno);
      }
    }
  }

  const parallel::Communicator& ranks_;
  std::unique_ptr<support::RawFile> pipe_;  ///< Only the root has one.
  std::string received_;
};

}  // namespace

std::unique_ptr<PieceOutput> open_piece_output(const ExportTarget& target, const parallel::Communicator& ranks) {
  std::error_code missing;
  Index is_pipe = ranks.is_root() && (target.is_standard_output() || std::filesystem::is_fifo(target.output, missing));
  ranks.max({&is_pipe, 1});
  if (is_pipe != 0) return std::make_unique<RootPipe>(target, ranks);
  return std::make_unique<SharedFile>(target, ranks);
}

}  // namespace qpforge::detail::formats
