#pragma once

#include <vector>

namespace qpforge::detail::parallel {

/// The collective calls that we need of MPI. Only mpi.cpp makes them, so a build can do without.
class Transport {
 public:
  /// Each is of 64-bit numbers.
  enum class Reduction { integer_sum, unsigned_sum, real_sum, integer_max, real_max, exclusive_integer_sum };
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
  /// One integer for each rank.
  virtual void all_to_all(const int* source, int* target) const = 0;
  /// Words of 8 bytes.
  virtual void all_to_all(const void* source, const Parts& from, void* target, const Parts& to) const = 0;
};

}  // namespace qpforge::detail::parallel
