#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include <sys/types.h>

namespace voxpipe::batch {

/// Does a job, in a worker, and returns its reply. It must not throw.
using Work = std::function<std::string(std::size_t job)>;

/// A copy of this process that does one job after another. It ends with this object or this
/// process.
class Worker {
 public:
  /// This process must have no other threads, and must not ignore SIGCHLD. `siblings` are the
  /// sockets of the other workers.
  Worker(const Work& work, std::span<const int> siblings);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// Readable when receive has something to do.
  int socket() const { return socket_; }
  /// Also while a job runs.
  void setThreads(int count) { *threads_ = count; }
  void start(std::size_t job) const;

  /// The reply, once it is whole.
  std::optional<std::string> receive();
  /// Whether it has gone without a reply.
  bool isLost() const { return isLost_; }

  /// The memory that is its own, in bytes.
  std::uint64_t residentBytes() const;

  /// Ends it whatever it is doing, and returns its status as waitpid does.
  int stop();

 private:
  [[noreturn]] void serve(const Work& work, pid_t parent) const;

  std::uint64_t inheritedBytes_;
  pid_t process_ = -1;
  int socket_ = -1;
  std::atomic<int>* threads_;  // In memory that both processes share.
  std::string received_;
  bool isLost_ = false;
};

}  // namespace voxpipe::batch
