#include "voxpipe/batch/worker.hpp"

#include <array>
#include <csignal>
#include <fstream>
#include <system_error>
#include <utility>

#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/thread_share.hpp"

namespace voxpipe::batch {
namespace {

/// How long a worker gets to remove its temporary files.
constexpr int kGraceMilliseconds = 1000;

void check(bool succeeded) {
  if (!succeeded) {
    throw Error(ErrorKind::kIo, "cannot start a worker: " + std::generic_category().message(errno) +
                                    "; try a lower -j");
  }
}

bool sendAll(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    bytes.remove_prefix(std::max<ssize_t>(sent, 0));
  }
  return true;
}

/// Resident, and not of files.
std::uint64_t anonymousBytesOf(pid_t process) {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t ofFiles = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process)) >> mapped >> resident >> ofFiles;
  return (resident - ofFiles) * static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
}

}  // namespace

Worker::Worker(const Work& work, std::span<const int> siblings)
    : inheritedBytes_(anonymousBytesOf(::getpid())) {
  void* const shared =
      ::mmap(nullptr, sizeof *threads_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  check(shared != MAP_FAILED);
  threads_ = new (shared) std::atomic<int>(1);
  std::array<int, 2> sockets{};
  check(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) == 0);
  const pid_t parent = ::getpid();
  process_ = ::fork();
  check(process_ >= 0);
  socket_ = sockets[process_ == 0 ? 1 : 0];
  ::close(sockets[process_ == 0 ? 0 : 1]);
  if (process_ != 0) return;
  for (const int sibling : siblings) ::close(sibling);
  serve(work, parent);
}

Worker::~Worker() {
  stop();
  ::munmap(threads_, sizeof *threads_);
}

void Worker::serve(const Work& work, pid_t parent) const {
  ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  // When memory runs out, the kernel is to take a worker and leave the rest of the bake.
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  followThreadCount(*threads_);
  for (std::size_t job = 0; ::getppid() == parent;) {
    const ssize_t got = ::recv(socket_, &job, sizeof job, MSG_WAITALL);
    if (got < 0 && errno == EINTR) continue;
    if (got != sizeof job) break;
    const std::string reply = [&]() noexcept { return work(job); }();
    if (!sendAll(socket_, std::string(bytesOf(reply.size())) + reply)) break;
  }
  ::_exit(0);
}

void Worker::start(std::size_t job) const { sendAll(socket_, bytesOf(job)); }

std::optional<std::string> Worker::receive() {
  std::array<char, 1 << 16> buffer;
  const ssize_t got = ::recv(socket_, buffer.data(), buffer.size(), MSG_DONTWAIT);
  isLost_ = got == 0 || (got < 0 && errno != EINTR && errno != EAGAIN);
  received_.append(buffer.data(), std::max<ssize_t>(got, 0));
  constexpr std::size_t kHead = sizeof(std::size_t);
  if (received_.size() < kHead || received_.size() - kHead < fromBytes<std::size_t>(received_)) {
    return std::nullopt;
  }
  return std::exchange(received_, {}).substr(kHead);
}

std::uint64_t Worker::residentBytes() const {
  return std::max(anonymousBytesOf(process_), inheritedBytes_) - inheritedBytes_;
}

int Worker::stop() {
  if (process_ < 0) return 0;
  if (!isLost_) {
    ::shutdown(socket_, SHUT_WR);
    ::kill(process_, SIGTERM);
    pollfd closed{socket_, POLLRDHUP, 0};
    if (::poll(&closed, 1, kGraceMilliseconds) <= 0) ::kill(process_, SIGKILL);
  }
  int status = 0;
  while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = -1;
  ::close(socket_);
  return status;
}

}  // namespace voxpipe::batch
