#pragma once

#include <ctime>
#include <functional>

#include "assembly/planted_problem.hpp"
#include "generate/schedule.hpp"
#include "parallel/communicator.hpp"

namespace qpforge::detail::generate {

/// What one rank has done.
struct Effort {
  Index rows = 0;
  Index nonzeros = 0;
  Index bytes_written = 0;
  double compute_seconds = 0;  ///< CPU time spent on counting and filling, without writing or waiting.
};

/// The inputs that counting and writing share.
struct Workload {
  assembly::PlantedProblem& problem;
  Schedule schedule;
  const parallel::Communicator& world;
  std::function<bool()> stop_requested;  ///< Whether this rank was asked to stop.
  Effort& effort;
};

/// Adds to `seconds` the CPU time that this thread uses during the timer's life.
class CpuTimer {
 public:
  explicit CpuTimer(double& seconds) : seconds_(seconds), start_(now()) {}
  CpuTimer(const CpuTimer&) = delete;
  CpuTimer& operator=(const CpuTimer&) = delete;
  ~CpuTimer() { seconds_ += now() - start_; }

 private:
  static double now() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  double& seconds_;
  double start_;
};

}  // namespace qpforge::detail::generate
