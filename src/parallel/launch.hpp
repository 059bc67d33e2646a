#pragma once

#include <memory>

#include "parallel/communicator.hpp"

namespace qpforge::detail::parallel {

/// Keeps MPI running for the life of the program. MPI is started only under a launcher, since a single process does not
/// need it. QPFORGE_ALONE=1 makes a process work alone whatever started it.
class Launch {
 public:
  Launch(int& argc, char**& argv);
  ~Launch();

  const Communicator& world() const { return *world_; }
  /// Ends all ranks. Use it for an error that the other ranks cannot know of.
  void abort_all(int status) const;

 private:
  std::unique_ptr<Communicator> world_;
};

/// Throws InputError if a launcher started several tasks that MPI did not join, or cannot join because the build has no
/// MPI. Each such task would do all the work, on one file.
void refuse_split_launch(const Communicator& world);

}  // namespace qpforge::detail::parallel
