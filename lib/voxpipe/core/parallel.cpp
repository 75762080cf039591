#include "voxpipe/core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>

#include "voxpipe/core/background.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/thread_pool.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/platform/machine.hpp"

namespace voxpipe {
namespace {

using Clock = std::chrono::steady_clock;

/// About what it costs to start a thread.
constexpr Clock::duration kSerialTime = std::chrono::microseconds(300);

std::atomic<int> threadLimit = 0;
std::atomic<Clock::rep> serialTime = 0;
const std::atomic<int>* followedCount = nullptr;

/// The thread count that was asked for, or 0.
int currentLimit() {
  if (const int own = currentContext().threads; own > 0) return own;
  return followedCount != nullptr ? *followedCount : threadLimit;
}

/// A thread's stack counts in full against a limit on the address space, and its batches take as
/// much again.
int countAffordableThreads() {
  constexpr std::uint64_t kBytesPerThread = std::uint64_t{64} << 20;
  const std::uint64_t threads =
      platform::addressSpaceLimit().value_or(UINT64_MAX) / kBytesPerThread;
  return static_cast<int>(std::clamp<std::uint64_t>(threads, 1, INT32_MAX));
}

int threadCount() {
  static const int cores = platform::usableCores();
  static const int affordable = countAffordableThreads();
  const int limit = currentLimit();
  return std::min(limit > 0 ? limit : cores, affordable);
}

}  // namespace

void setThreadCount(int threads) { threadLimit = threads; }

void followThreadCount(const std::atomic<int>& count) { followedCount = &count; }

std::size_t batchOf(std::size_t share) {
  return share * static_cast<std::size_t>(std::clamp(threadCount(), 2, 32));
}

bool isSingleThreaded() { return currentLimit() == 1; }

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
  const auto runHere = [&](std::size_t index) {
    throwIfCancelled();
    task(index);
  };
  // Unless threads were asked for, none starts until the loops have taken as long as that would.
  std::size_t first = 0;
  for (; first + 1 < count && currentLimit() == 0 && serialTime < kSerialTime.count(); ++first) {
    const auto start = Clock::now();
    runHere(first);
    serialTime += (Clock::now() - start).count();
  }
  // The count is asked anew for each task, since voxbake raises that of a worker while it runs.
  for (; first < count && (first + 1 == count || threadCount() == 1); ++first) runHere(first);
  if (first == count) return;
  const std::function<void(std::size_t)> rest = [&](std::size_t i) { task(first + i); };
  Loop(count - first, rest, threadCount(), true).finish();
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
  if (const int threads = threadCount(); threads > 1) {
    work_->loop.emplace(1, work_->task, threads, false);
  }
}

void Background::wait() {
  const std::unique_ptr<Work> work = std::move(work_);
  if (!work) return;
  if (work->loop) return work->loop->finish();
  work->task(0);
}

}  // namespace voxpipe
