#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <vector>

#include "voxpipe/core/context_scope.hpp"

namespace voxpipe {

/// Tasks that are on offer to the pool's threads while the object lives. parallelFor and Background
/// are made of it.
class Loop {
 public:
  /// The tasks run in the current context, on at most `threads` threads with the caller's own.
  /// `task` must outlive this. With `keepsFirst`, task 0 is left for finish().
  Loop(std::size_t count, const std::function<void(std::size_t)>& task, int threads,
       bool keepsFirst);
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  /// Without finish(), the tasks that have not started never do.
  ~Loop();

  /// Runs what is left, and then helps with the loops inside its tasks until all are done. Throws
  /// what the failed task of the lowest index threw.
  void finish();

 private:
  friend class Pool;

  /// The loops that share one thread count. A caller that gives a count is a team of its own, named
  /// by its thread. All other callers are one team together.
  using Team = std::thread::id;

  bool hasTasks() const { return next_.load(std::memory_order_relaxed) < count_; }
  void run(std::size_t index) noexcept;
  void runRest() noexcept;

  const std::function<void(std::size_t)>& task_;
  std::size_t count_;
  Caller caller_;
  Team team_;
  std::size_t mostWorkers_;
  bool keepsFirst_;
  bool isOnOffer_ = true;
  std::atomic<std::size_t> next_;
  std::atomic<std::size_t> failedAt_ = SIZE_MAX;
  // These are guarded by the pool's mutex.
  std::exception_ptr failure_;
  int helpers_ = 0;
  /// Its number, and those of the loops whose tasks it lies in. They may end before it does.
  std::vector<std::uint64_t> lineage_;
};

}  // namespace voxpipe
