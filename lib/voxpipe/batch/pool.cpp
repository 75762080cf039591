#include "voxpipe/batch/pool.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>

#include <poll.h>
#include <sys/wait.h>

#include "voxpipe/core/format.hpp"
#include "voxpipe/platform/machine.hpp"

namespace voxpipe::batch {
namespace {

using Clock = std::chrono::steady_clock;

/// How often time and memory are looked at.
constexpr std::chrono::milliseconds kWatchInterval(50);

class Pool {
 public:
  Pool(const PoolLimits& limits, const Work& work, const OnEnd& onEnd)
      : limits_(limits), work_(work), onEnd_(onEnd) {}

  /// Returns the jobs that are to be tried again alone.
  std::deque<std::size_t> run(std::deque<std::size_t> jobs, int mostWorkers) && {
    waiting_ = std::move(jobs);
    for (auto nextWatch = Clock::now() + kWatchInterval; !waiting_.empty() || !running_.empty();) {
      while (!waiting_.empty() && std::ssize(running_) < mostWorkers) {
        startNext(running_.emplace_back(work_, sockets()));
      }
      shareThreads();
      collect();
      if (Clock::now() < nextWatch) continue;
      watchTime();
      watchMemory();
      nextWatch = Clock::now() + kWatchInterval;
    }
    return std::move(crowdedOut_);
  }

 private:
  struct Running {
    Running(const Work& work, const std::vector<int>& siblings) : worker(work, siblings) {}

    Worker worker;
    std::size_t job = 0;
    Clock::time_point start;
    /// Whether its job has had all the memory: no other worker or earlier job took any.
    bool hadAll = true;
    /// An allocator keeps what a large job took, so the worker is then replaced.
    bool isSwollen = false;
  };
  using Place = std::list<Running>::iterator;

  std::vector<int> sockets() const {
    std::vector<int> all;
    all.reserve(running_.size());
    for (const Running& running : running_) all.push_back(running.worker.socket());
    return all;
  }

  void startNext(Running& running) {
    running.job = waiting_.front();
    waiting_.pop_front();
    running.start = Clock::now();
    running.worker.start(running.job);
  }

  void shareThreads() {
    const auto count = static_cast<int>(running_.size());
    for (int i = 0; Running & running : running_) {
      running.worker.setThreads((limits_.threads + count - ++i) / count);
      running.hadAll &= count == 1;
    }
  }

  void collect() {
    std::vector<pollfd> watched;
    watched.reserve(running_.size());
    for (const int socket : sockets()) watched.push_back({socket, POLLIN, 0});
    if (::poll(watched.data(), watched.size(), kWatchInterval.count()) <= 0) return;
    auto next = running_.begin();
    for (const pollfd& one : watched) {
      const auto place = next++;
      if (one.revents == 0) continue;
      if (const std::optional<std::string> reply = place->worker.receive()) {
        const std::size_t job = place->job;
        place->hadAll = false;
        if (waiting_.empty() || place->isSwollen) {
          running_.erase(place);
        } else {
          startNext(*place);
        }
        onEnd_(job, reply, {});
      } else if (place->worker.isLost()) {
        bury(place);
      }
    }
  }

  void bury(Place place) {
    const int status = place->worker.stop();
    if (!WIFSIGNALED(status)) {
      return fail(place, fmt::format("its worker ended with code {}", WEXITSTATUS(status)));
    }
    if (WTERMSIG(status) == SIGKILL) {
      return failForMemory(place, "it was killed, probably for lack of memory");
    }
    fail(place,
         fmt::format("its worker crashed or was stopped ({})", ::strsignal(WTERMSIG(status))));
  }

  void fail(Place place, const std::string& cause) {
    const std::size_t job = place->job;
    running_.erase(place);
    onEnd_(job, std::nullopt, cause);
  }

  void failForMemory(Place place, const std::string& cause) {
    if (place->hadAll) return fail(place, cause);
    crowdedOut_.push_back(place->job);
    running_.erase(place);
  }

  void watchTime() {
    for (auto next = running_.begin(); limits_.seconds && next != running_.end();) {
      const auto place = next++;
      if (std::chrono::duration<double>(Clock::now() - place->start).count() > *limits_.seconds) {
        fail(place, fmt::format("it took longer than the --timeout of {:g} s", *limits_.seconds));
      }
    }
  }

  void watchMemory() {
    std::uint64_t total = 0;
    std::uint64_t most = 0;
    auto largest = running_.end();
    for (auto place = running_.begin(); place != running_.end(); ++place) {
      const std::uint64_t bytes = place->worker.residentBytes();
      place->isSwollen |= bytes > limits_.bytes / (2 * running_.size());
      total += bytes;
      if (bytes > most) std::tie(most, largest) = std::pair(bytes, place);
    }
    if (total > limits_.bytes) {
      failForMemory(largest, fmt::format("it needs more than the --max-memory of {} MiB",
                                         limits_.bytes >> 20));
    }
  }

  const PoolLimits& limits_;
  const Work& work_;
  const OnEnd& onEnd_;
  std::deque<std::size_t> waiting_;
  std::list<Running> running_;
  std::deque<std::size_t> crowdedOut_;
};

}  // namespace

PoolLimits PoolLimits::ofMachine() {
  return {platform::usableCores(), platform::usableMemory() / 10 * 9};
}

void runInWorkers(std::size_t count, const PoolLimits& limits, const Work& work,
                  const OnEnd& onEnd) {
  std::deque<std::size_t> jobs;
  for (std::size_t job = 0; job < count; ++job) jobs.push_back(job);
  for (const std::size_t job : Pool(limits, work, onEnd).run(std::move(jobs), limits.threads)) {
    Pool(limits, work, onEnd).run({job}, 1);
  }
}

}  // namespace voxpipe::batch
