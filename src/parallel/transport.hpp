#pragma once

#include <vector>

namespace qpforge::detail::parallel {

/// The collective calls that we need of MPI. Only mpi.cpp implements them, so a build can do without MPI.
class Transport {
 public:
  /// Every reduction works on 64-bit numbers.
  enum class Reduction { integer_sum, unsigned_sum, real_sum, integer_max, real_max, exclusive_integer_sum };
  /// Where this process stands among all ranks, and among those of its node.
  struct Place {
    int rank = 0;
    int size = 1;
    int ranks_on_this_node = 1;
    int rank_on_this_node = 0;
  };
  /// The words of a buffer that go to each rank, or come from it.
  struct Parts {
    std::vector<int> counts;
    std::vector<int> offsets;
  };

  virtual ~Transport() = default;

  virtual Place place() const = 0;
  virtual void reduce(void* values, int count, Reduction reduction) const = 0;
  virtual void broadcast(void* bytes, int count, int from) const = 0;
  /// Sends one integer to each rank, and receives one from each.
  virtual void all_to_all(const int* source, int* target) const = 0;
  /// Sends and receives the given parts of two buffers, which are counted in words of 8 bytes.
  virtual void all_to_all(const void* source, const Parts& from, void* target, const Parts& to) const = 0;
};

}  // namespace qpforge::detail::parallel
