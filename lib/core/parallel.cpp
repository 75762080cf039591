#include "voxpipe/core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <memory>
#include <mutex>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "voxpipe/core/thread_share.hpp"

namespace voxpipe {
namespace {

constexpr std::chrono::steady_clock::duration kSerialTime = std::chrono::milliseconds(2);

std::atomic<int> threadLimit = 0;
std::atomic<std::chrono::steady_clock::rep> serialTime = 0;
const std::atomic<int>* followedCount = nullptr;

int currentLimit() {
  if (followedCount != nullptr && *followedCount != threadLimit) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    if (*followedCount != threadLimit) setThreadCount(*followedCount);
  }
  return threadLimit;
}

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

void followThreadCount(const std::atomic<int>& count) { followedCount = &count; }

bool isSingleThreaded() { return currentLimit() == 1; }

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
  // Starting the scheduler takes milliseconds, so it waits until the loops have taken as long.
  std::size_t first = 0;
  for (; first < count &&
         (first + 1 == count || isSingleThreaded() || serialTime < kSerialTime.count());
       ++first) {
    const auto start = std::chrono::steady_clock::now();
    task(first);
    serialTime += (std::chrono::steady_clock::now() - start).count();
  }
  if (first == count) return;

  FirstFailure failure;
  const auto guarded = [&](std::size_t index) {
    try {
      if (!failure.precedes(index)) task(index);
    } catch (...) {
      failure.record(index);
    }
  };
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(first, count, guarded, tbb::simple_partitioner()); });
  failure.rethrow();
}

void parallelForRanges(std::size_t count, std::size_t grain,
                       const std::function<void(std::size_t, std::size_t)>& task) {
  parallelFor((count + grain - 1) / grain, [&](std::size_t range) {
    task(range * grain, std::min(count, (range + 1) * grain));
  });
}

}  // namespace voxpipe
