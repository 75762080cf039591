#pragma once

#include <functional>
#include <memory>

namespace voxpipe {

/// One piece of work at a time, done by an idle thread while its owner goes on. Declare it after
/// what the work uses: on destruction it waits for work that has begun, and drops any other.
class Background {
 public:
  Background();
  ~Background();

  /// First waits for the work before it.
  void start(std::function<void()> work);
  /// Does the work if no thread has taken it, and throws what it threw.
  void wait();

 private:
  struct Work;
  std::unique_ptr<Work> work_;
};

}  // namespace voxpipe
