#include "voxpipe/core/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include <pthread.h>
#include <sched.h>

namespace voxpipe {
namespace {

/// Loops often follow each other more closely than a sleeping thread could wake.
constexpr std::chrono::microseconds kWakeful(200);

thread_local const Loop* runningLoop = nullptr;

/// Linux starts a thread on the core of its maker, where it may wait for milliseconds. This moves
/// it to the `number`th of the others, and leaves it free to go anywhere from there.
void sendAway(std::thread& thread, int number) {
  cpu_set_t allowed;
  const int own = ::sched_getcpu();
  if (own < 0 || ::sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  for (int step = 1; step < CPU_SETSIZE; ++step) {
    const int core = (own + step) % CPU_SETSIZE;
    if (!CPU_ISSET(core, &allowed) || number-- > 0) continue;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    ::pthread_setaffinity_np(thread.native_handle(), sizeof one, &one);
    ::pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
    return;
  }
}

}  // namespace

class Pool {
 public:
  /// Never destroyed, since its threads outlive main. The child of a fork has none of them, and
  /// gets a new pool.
  static Pool& get() {
    static Pool* pool = [] {
      ::pthread_atfork(nullptr, nullptr, [] { pool = new Pool(pool->size_); });
      return new Pool(1);
    }();
    return *pool;
  }

  void resize(int threads) {
    if (size_.exchange(threads) == threads) return;
    const std::scoped_lock lock(mutex_);
    announce();
  }

  void offer(Loop& loop) {
    const std::scoped_lock lock(mutex_);
    if (runningLoop != nullptr) loop.lineage_ = runningLoop->lineage_;
    loop.lineage_.push_back(++loopCount_);
    loops_.push_back(&loop);
    std::size_t tasks = 0;
    for (const Loop* open : loops_) tasks += open->count_ - (open->keepsFirst_ ? 1 : 0);
    startWorkers(static_cast<int>(std::min<std::size_t>(size_ - 1, tasks)));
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
    while (loop.helpers_ > 0) helpOrWait(lock, isInner);
  }

  void recordFailure(Loop& loop, std::size_t index) {
    const std::scoped_lock lock(mutex_);
    if (loop.failedAt_ < index) return;
    loop.failedAt_ = index;
    loop.failure_ = std::current_exception();
  }

 private:
  explicit Pool(int size) : size_(size) {}

  /// Where the system refuses a thread, those that there are do the work.
  void startWorkers(int count) {
    try {
      for (; workers_ < count && !wasRefused_; ++workers_) {
        std::thread worker([this, number = workers_ + 1] { work(number); });
        sendAway(worker, workers_);
        worker.detach();
      }
    } catch (const std::exception&) {
      wasRefused_ = true;
    }
  }

  [[noreturn]] void work(int number) {
    std::unique_lock lock(mutex_);
    for (;;) helpOrWait(lock, [&](const Loop* loop) { return number < size_ && loop->hasTasks(); });
  }

  /// The oldest loop first: its tasks are the largest.
  template <class Suits>
  void helpOrWait(std::unique_lock<std::mutex>& lock, const Suits& suits) {
    if (const auto found = std::ranges::find_if(loops_, suits); found != loops_.end()) {
      Loop& loop = **found;
      ++loop.helpers_;
      lock.unlock();
      loop.runRest();
      lock.lock();
      if (--loop.helpers_ == 0) announce();
      return;
    }
    const std::uint64_t seen = changes_;
    lock.unlock();
    const auto until = std::chrono::steady_clock::now() + kWakeful;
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
  std::atomic<int> size_;
  int workers_ = 0;
  bool wasRefused_ = false;
  std::uint64_t loopCount_ = 0;
  std::vector<Loop*> loops_;
};

Loop::Loop(std::size_t count, const std::function<void(std::size_t)>& task, bool keepsFirst)
    : task_(task), count_(count), keepsFirst_(keepsFirst), next_(keepsFirst ? 1 : 0) {
  Pool::get().offer(*this);
}

Loop::~Loop() {
  next_ = count_;
  if (isOnOffer_) Pool::get().withdraw(*this);
}

void Loop::run(std::size_t index) noexcept {
  if (failedAt_.load(std::memory_order_relaxed) < index) return;
  const Loop* const outer = std::exchange(runningLoop, this);
  try {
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

void resizePool(int threads) { Pool::get().resize(threads); }

}  // namespace voxpipe
