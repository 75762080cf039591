#include "voxpipe/core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <mutex>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace voxpipe {
namespace {

std::atomic<int> threadLimit = 0;

/// Keeps the exception of the lowest index that threw.
class FirstFailure {
 public:
  bool precedes(std::size_t index) const { return index_.load(std::memory_order_relaxed) < index; }

  void record(std::size_t index) {
    const std::scoped_lock lock(mutex_);
    if (precedes(index)) return;
    index_ = index;
    exception_ = std::current_exception();
  }

  void rethrow() const {
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  std::mutex mutex_;
  std::atomic<std::size_t> index_ = SIZE_MAX;
  std::exception_ptr exception_;
};

}  // namespace

void setThreadCount(int threads) {
  static std::unique_ptr<tbb::global_control> control;
  control.reset();
  threadLimit = threads;
  if (threads > 1) {
    control = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism,
                                                    static_cast<std::size_t>(threads));
  }
}

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
  // A job that never gets past this point never pays for starting the scheduler.
  if (count <= 1 || threadLimit == 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  FirstFailure failure;
  const auto guarded = [&](std::size_t index) {
    try {
      if (!failure.precedes(index)) task(index);
    } catch (...) {
      failure.record(index);
    }
  };
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, count, guarded, tbb::simple_partitioner()); });
  failure.rethrow();
}

void parallelForRanges(std::size_t count, std::size_t grain,
                       const std::function<void(std::size_t, std::size_t)>& task) {
  parallelFor((count + grain - 1) / grain, [&](std::size_t range) {
    task(range * grain, std::min(count, (range + 1) * grain));
  });
}

}  // namespace voxpipe
