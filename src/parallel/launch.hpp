#pragma once

#include <memory>

#include "parallel/communicator.hpp"

namespace qpforge {

/// MPI for the life of the program. It is started only under a launcher: a process alone does not need it.
class Launch {
 public:
  Launch(int& argc, char**& argv);
  ~Launch();

  const Communicator& world() const { return *world_; }
  /// Ends all ranks: for an error that the others cannot know of.
  void abort_all(int status) const;

 private:
  bool started_;
  std::unique_ptr<Communicator> world_;
};

}  // namespace qpforge
