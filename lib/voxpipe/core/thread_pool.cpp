#include "voxpipe/core/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/platform/threads.hpp"

namespace voxpipe {
namespace {

/// How long an idle thread keeps looking for work before it sleeps. Loops often follow each other
/// more closely than a sleeping thread could wake.
constexpr std::chrono::microseconds kSpinTime(200);

thread_local const Loop* runningLoop = nullptr;

}  // namespace

/// The worker threads that all callers share. Each team of loops gets only as many of them at once
/// as its thread count allows.
class Pool {
 public:
  /// Never destroyed, since its threads outlive main. The child of a fork has none of them, and
  /// gets a new pool.
  static Pool& get() {
    static Pool* pool = [] {
      platform::onFork(nullptr, nullptr, [] { pool = new Pool(); });
      return new Pool();
    }();
    return *pool;
  }

  void offer(Loop& loop) {
    const std::scoped_lock lock(mutex_);
    if (runningLoop != nullptr) loop.lineage_ = runningLoop->lineage_;
    loop.lineage_.push_back(++loopCount_);
    loops_.push_back(&loop);
    startWorkersFor(loop);
    announce();
  }

  /// Returns when no other thread has a task of it.
  void withdraw(Loop& loop) {
    std::unique_lock lock(mutex_);
    std::erase(loops_, &loop);
    // Only inner loops: any other could be using this thread's scratch memory further up its stack.
    const auto isInner = [&](const Loop* other) {
      return other->hasTasks() && std::ranges::count(other->lineage_, loop.lineage_.back()) > 0;
    };
    while (loop.helpers_ > 0) {
      const auto inner = std::ranges::find_if(loops_, isInner);
      if (inner != loops_.end()) {
        help(**inner, lock);
      } else {
        awaitChange(lock);
      }
    }
  }

  void recordFailure(Loop& loop, std::size_t index) {
    const std::scoped_lock lock(mutex_);
    if (loop.failedAt_ < index) return;
    loop.failedAt_ = index;
    loop.failure_ = std::current_exception();
  }

 private:
  Pool() = default;

  std::size_t workersOf(Loop::Team team) const {
    return static_cast<std::size_t>(std::ranges::count(busyWorkers_, team));
  }

  /// Makes sure that the loop's team can have its workers, beside those that the other teams have
  /// or are about to take. Where the system refuses a thread, those that there are do the work.
  void startWorkersFor(const Loop& loop) {
    std::size_t wanted = 0;
    for (auto first = loops_.begin(); first != loops_.end(); ++first) {
      const auto isOfTeam = [&](const Loop* other) { return other->team_ == (*first)->team_; };
      if (std::any_of(loops_.begin(), first, isOfTeam)) continue;
      std::size_t tasks = 0;
      std::size_t allowed = 0;
      for (const Loop* open : loops_) {
        if (!isOfTeam(open)) continue;
        tasks += open->count_ - (open->keepsFirst_ ? 1 : 0);
        allowed = std::max(allowed, open->mostWorkers_);
      }
      wanted += std::min(tasks, allowed);
    }
    // A loop that is being withdrawn is not on offer, but its workers are still busy.
    wanted = std::max(wanted, busyWorkers_.size() - workersOf(loop.team_) +
                                  std::min(loop.mostWorkers_, loop.count_ - 1));
    try {
      for (; workers_ < wanted && !wasRefused_; ++workers_) {
        busyWorkers_.reserve(workers_ + 1);
        std::thread worker([this] { work(); });
        platform::moveToOtherCore(worker, static_cast<int>(workers_));
        worker.detach();
      }
    } catch (const std::exception&) {
      wasRefused_ = true;
    }
  }

  /// A worker takes the oldest loop first, since its tasks are the largest.
  [[noreturn]] void work() {
    const auto needsWorker = [&](const Loop* loop) {
      return loop->hasTasks() && workersOf(loop->team_) < loop->mostWorkers_;
    };
    for (std::unique_lock lock(mutex_);;) {
      const auto found = std::ranges::find_if(loops_, needsWorker);
      if (found == loops_.end()) {
        awaitChange(lock);
        continue;
      }
      const Loop::Team team = (*found)->team_;
      busyWorkers_.push_back(team);
      help(**found, lock);
      busyWorkers_.erase(std::ranges::find(busyWorkers_, team));
    }
  }

  void help(Loop& loop, std::unique_lock<std::mutex>& lock) {
    ++loop.helpers_;
    lock.unlock();
    loop.runRest();
    lock.lock();
    if (--loop.helpers_ == 0) announce();
  }

  void awaitChange(std::unique_lock<std::mutex>& lock) {
    const std::uint64_t seen = changes_;
    lock.unlock();
    const auto until = std::chrono::steady_clock::now() + kSpinTime;
    while (changes_ == seen && std::chrono::steady_clock::now() < until) std::this_thread::yield();
    lock.lock();
    changed_.wait(lock, [&] { return changes_ != seen; });
  }

  void announce() {
    ++changes_;
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<std::uint64_t> changes_ = 0;
  std::size_t workers_ = 0;
  /// For each worker that has a loop, the team of that loop.
  std::vector<Loop::Team> busyWorkers_;
  bool wasRefused_ = false;
  std::uint64_t loopCount_ = 0;
  std::vector<Loop*> loops_;
};

Loop::Loop(std::size_t count, const std::function<void(std::size_t)>& task, int threads,
           bool keepsFirst)
    : task_(task),
      count_(count),
      caller_(currentCaller()),
      team_(currentContext().threads > 0 ? caller_.thread : Team()),
      mostWorkers_(static_cast<std::size_t>(threads) - 1),
      keepsFirst_(keepsFirst),
      next_(keepsFirst ? 1 : 0) {
  Pool::get().offer(*this);
}

Loop::~Loop() {
  next_ = count_;
  if (isOnOffer_) Pool::get().withdraw(*this);
}

void Loop::run(std::size_t index) noexcept {
  if (failedAt_.load(std::memory_order_relaxed) < index) return;
  const Loop* const outer = std::exchange(runningLoop, this);
  const ContextScope scope(caller_);
  try {
    throwIfCancelled();
    task_(index);
  } catch (...) {
    Pool::get().recordFailure(*this, index);
  }
  runningLoop = outer;
}

void Loop::runRest() noexcept {
  for (std::size_t index = 0; (index = next_.fetch_add(1, std::memory_order_relaxed)) < count_;) {
    run(index);
  }
}

void Loop::finish() {
  if (keepsFirst_) run(0);
  runRest();
  Pool::get().withdraw(*this);
  isOnOffer_ = false;
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace voxpipe
