#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "parallel/transport.hpp"
#include "qpforge/index.hpp"

namespace qpforge::detail::parallel {

/// The MPI calls that this rank has made so far, and the bytes that it has sent.
struct Traffic {
  Index collective_calls = 0;
  Index bytes_sent = 0;
};

/// The ranks that work on one file. All members but the accessors are collective, and reductions work in place.
class Communicator {
 public:
  /// Makes the communicator of a single process. It never calls MPI, so MPI need not be started.
  Communicator() = default;
  explicit Communicator(std::unique_ptr<Transport> transport)
      : transport_(std::move(transport)), place_(transport_->place()) {}

  int rank() const { return place_.rank; }
  int size() const { return place_.size; }
  bool is_root() const { return rank() == 0; }
  int ranks_on_this_node() const { return place_.ranks_on_this_node; }
  bool is_first_on_its_node() const { return place_.rank_on_this_node == 0; }
  Traffic& traffic() const { return traffic_; }
  /// Only src/parallel may use the transport, and only where there are several ranks.
  const Transport& transport() const { return *transport_; }

  void sum(std::span<std::int64_t> values) const;
  /// Unsigned sums wrap modulo 2^64.
  void sum(std::span<std::uint64_t> values) const;
  void sum(std::span<double> values) const;
  void max(std::span<std::int64_t> values) const;
  void max(std::span<double> values) const;
  /// Replaces each value by its sum over the lower ranks, which is zero on the root.
  void exclusive_sum(std::span<std::int64_t> values) const;
  void broadcast(std::string& text, int from = 0) const;

  /// Runs `work`, which must make no collective call. If it throws on any rank, every rank throws the error of the
  /// lowest such rank, so that none is left waiting.
  void run_together(const std::function<void()>& work) const;

 private:
  void reduce(void* values, std::size_t count, Transport::Reduction reduction) const;

  std::unique_ptr<Transport> transport_;
  Transport::Place place_;
  mutable Traffic traffic_;
};

}  // namespace qpforge::detail::parallel
