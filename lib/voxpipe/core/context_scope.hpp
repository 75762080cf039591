#pragma once

#include <memory>
#include <thread>
#include <vector>

#include "voxpipe/core/context.hpp"

// Code far below api/ needs a job's thread count, stop token and helpers' folder. They are not
// passed down through every call: each thread has a current context, which the tasks of a parallel
// loop take over from the thread that starts it.

namespace voxpipe {

/// Whom a thread is working for.
struct Caller {
  /// Null for the default context.
  std::shared_ptr<const Context> context;
  /// The host's thread that called into the library.
  std::thread::id thread;
  /// Those of this context and of the jobs that are waiting for it, as the reader of a lazy result
  /// is. Any of them can cancel the work.
  std::vector<std::stop_token> stops;
};

const Caller& currentCaller();
const Context& currentContext();

/// Makes a context this thread's current one for as long as the object lives.
class ContextScope {
 public:
  /// For a call into api/. If that comes from another job, it counts toward the same caller.
  explicit ContextScope(std::shared_ptr<const Context> context);
  /// For a task of a parallel loop. `caller` must outlive the scope.
  explicit ContextScope(const Caller& caller);
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope();

 private:
  Caller own_;
  const Caller* outer_;
};

}  // namespace voxpipe
