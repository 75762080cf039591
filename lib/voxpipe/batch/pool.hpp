#pragma once

#include "voxpipe/batch/worker.hpp"

namespace voxpipe::batch {

struct PoolLimits {
  /// For all workers together.
  int threads = 1;
  std::uint64_t bytes = UINT64_MAX;
  /// For each job.
  std::optional<double> seconds{};

  /// All the cores that this process may use, and nine tenths of the memory.
  static PoolLimits ofMachine();
};

/// Given a job's reply, or else why there is none.
using OnEnd = std::function<void(std::size_t job, const std::optional<std::string>& reply,
                                 const std::string& failure)>;

/// Does the jobs below `count`, in order, in long-lived worker processes with a thread each. When
/// none is left to start, those still running share the idle threads. A job that crashes, takes too
/// long or is the largest when memory runs out fails alone; one that ran out beside others is first
/// tried again by itself. This process must have no other threads.
void runInWorkers(std::size_t count, const PoolLimits& limits, const Work& work,
                  const OnEnd& onEnd);

}  // namespace voxpipe::batch
