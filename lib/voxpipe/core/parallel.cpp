#include "voxpipe/core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <limits>
#include <optional>
#include <thread>

#include <sched.h>
#include <sys/resource.h>

#include "voxpipe/core/background.hpp"
#include "voxpipe/core/thread_pool.hpp"
#include "voxpipe/core/thread_share.hpp"

namespace voxpipe {
namespace {

using Clock = std::chrono::steady_clock;

/// About what it costs to start a thread.
constexpr Clock::duration kSerialTime = std::chrono::microseconds(300);

std::atomic<int> threadLimit = 0;
std::atomic<Clock::rep> serialTime = 0;
const std::atomic<int>* followedCount = nullptr;

int currentLimit() { return followedCount != nullptr ? *followedCount : threadLimit; }

int countCores() {
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

/// A thread's stack counts in full against these limits, and its batches take as much again.
int countAffordableThreads() {
  constexpr rlim_t kBytesPerThread = rlim_t{64} << 20;
  rlim_t threads = std::numeric_limits<int>::max();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (::getrlimit(resource, &limit) == 0) {
      threads = std::min(threads, limit.rlim_cur / kBytesPerThread);
    }
  }
  return std::max(1, static_cast<int>(threads));
}

int threadCount() {
  static const int cores = countCores();
  static const int affordable = countAffordableThreads();
  const int limit = currentLimit();
  return std::min(limit > 0 ? limit : cores, affordable);
}

/// Readies the pool, and says whether it has other threads than this one.
bool hasHelpers() {
  const int threads = threadCount();
  resizePool(threads);
  return threads > 1;
}

}  // namespace

void setThreadCount(int threads) { threadLimit = threads; }

void followThreadCount(const std::atomic<int>& count) { followedCount = &count; }

std::size_t batchOf(std::size_t share) {
  return share * static_cast<std::size_t>(std::clamp(threadCount(), 2, 32));
}

bool isSingleThreaded() { return currentLimit() == 1; }

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
  // Unless threads were asked for, none starts until the loops have taken as long as that would.
  std::size_t first = 0;
  for (; first + 1 < count && currentLimit() == 0 && serialTime < kSerialTime.count(); ++first) {
    const auto start = Clock::now();
    task(first);
    serialTime += (Clock::now() - start).count();
  }
  for (; first < count && (first + 1 == count || !hasHelpers()); ++first) task(first);
  if (first == count) return;
  const std::function<void(std::size_t)> rest = [&](std::size_t i) { task(first + i); };
  Loop(count - first, rest, true).finish();
}

void parallelForRanges(std::size_t count, std::size_t grain,
                       const std::function<void(std::size_t, std::size_t)>& task) {
  parallelFor((count + grain - 1) / grain, [&](std::size_t range) {
    task(range * grain, std::min(count, (range + 1) * grain));
  });
}

struct Background::Work {
  std::function<void(std::size_t)> task;
  std::optional<Loop> loop;
};

Background::Background() = default;
Background::~Background() = default;

void Background::start(std::function<void()> work) {
  wait();
  work_ = std::make_unique<Work>();
  work_->task = [own = std::move(work)](std::size_t /*index*/) { own(); };
  if (hasHelpers()) work_->loop.emplace(1, work_->task, false);
}

void Background::wait() {
  const std::unique_ptr<Work> work = std::move(work_);
  if (!work) return;
  if (work->loop) return work->loop->finish();
  work->task(0);
}

}  // namespace voxpipe
