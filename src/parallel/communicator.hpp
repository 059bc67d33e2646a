#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "qpforge/index.hpp"

namespace qpforge::detail::parallel {

/// What this rank has asked of MPI so far.
struct Traffic {
  Index collective_calls = 0;
  Index bytes_sent = 0;
};

/// The ranks that work on one file. All members but the accessors are collective, and reduce in place.
class Communicator {
 public:
  /// One process alone. It never calls MPI, so MPI need not be started.
  Communicator() = default;
  /// Works on a duplicate, so that our messages never meet the caller's.
  explicit Communicator(MPI_Comm ranks);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  int ranks_on_this_node() const { return ranks_on_this_node_; }
  Traffic& traffic() const { return traffic_; }
  /// For src/parallel only. MPI_COMM_NULL for a process alone.
  MPI_Comm handle() const { return handle_; }

  void sum(std::span<std::int64_t> values) const;
  /// Modulo 2^64.
  void sum(std::span<std::uint64_t> values) const;
  void sum(std::span<double> values) const;
  void max(std::span<std::int64_t> values) const;
  void max(std::span<double> values) const;
  /// The sums over the lower ranks: zeros on the root.
  void exclusive_sum(std::span<std::int64_t> values) const;
  void broadcast(std::string& text, int from = 0) const;

  /// Runs `work`, which must make no collective call. If it throws on any rank, every rank throws the error of the
  /// lowest such rank, so that none is left waiting.
  void together(const std::function<void()>& work) const;

 private:
  void reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation) const;

  MPI_Comm handle_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int ranks_on_this_node_ = 1;
  mutable Traffic traffic_;
};

/// Throws ResourceError unless `code` is MPI_SUCCESS.
void check_mpi(int code);

}  // namespace qpforge::detail::parallel
