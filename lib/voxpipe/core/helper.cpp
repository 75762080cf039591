#include "voxpipe/core/helper.hpp"

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <optional>
#include <thread>
#include <utility>

#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "voxpipe/core/context_scope.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/retry.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr std::size_t kMostComplaintBytes = 4096;

std::optional<fs::path> findHelper(const Helper& helper) {
  std::vector<fs::path> folders;
  if (const fs::path& chosen = currentContext().helpers; !chosen.empty()) {
    folders = {chosen};
  } else if (const char* given = std::getenv("VOXPIPE_LIBEXEC"); given != nullptr && *given != 0) {
    folders = {given};
  } else {
    std::error_code error;
    // A program is in bin, or beside the helpers; one that links the library may be anywhere.
    const fs::path prefix = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path();
    folders = {prefix / "libexec/voxpipe", prefix / "voxpipe", VOXPIPE_INSTALLED_HELPERS};
  }
  for (const fs::path& folder : folders) {
    fs::path path = folder / fmt::format("voxpipe-{}", helper.name);
    if (path.is_absolute() || folders.size() == 1) {
      if (::access(path.c_str(), X_OK) == 0) return path;
    }
  }
  return std::nullopt;
}

/// In seconds: a minute, and another for each 16 MiB to work through.
double patienceFor(std::size_t requestBytes) {
  const char* given = std::getenv("VOXPIPE_HELPER_TIMEOUT");
  const std::optional<double> seconds = given != nullptr ? parseNumber(given) : std::nullopt;
  return seconds && *seconds > 0 ? std::min(*seconds, 1e6)
                                 : 60.0 * static_cast<double>(1 + (requestBytes >> 24));
}

/// A pipe to one of a child's standard streams. As a socket, it raises no SIGPIPE here.
class Link {
 public:
  Link() {
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_.data()) != 0) {
      throw Error(ErrorKind::kHelper, fmt::format("cannot make a pipe: {}", std::strerror(errno)));
    }
  }
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() {
    closeOurs();
    closeTheirs();
  }

  /// Negative once it is closed.
  int ours() const { return ends_[0]; }
  int theirs() const { return ends_[1]; }
  void closeOurs() { close(ends_[0]); }
  void closeTheirs() { close(ends_[1]); }

  /// Sends what there is room for, and closes at the end or if nobody listens.
  void send(std::string_view& rest) {
    const ssize_t count = ::send(ours(), rest.data(), rest.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
    if (rest.empty() || (count < 0 && errno != EAGAIN && errno != EINTR)) closeOurs();
  }

  /// What has come; closes at the end.
  std::string_view receive(std::string& buffer) {
    const ssize_t count = ::recv(ours(), buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) closeOurs();
    return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
  }

 private:
  static void close(int& end) {
    if (end >= 0) ::close(std::exchange(end, -1));
  }

  std::array<int, 2> ends_{-1, -1};
};

/// Killed unless it is waited for.
class Child {
 public:
  Child(const fs::path& program, std::vector<std::string> arguments, std::array<Link, 3>& streams) {
    arguments.insert(arguments.begin(), program);
    std::vector<char*> words;
    words.reserve(arguments.size() + 1);
    for (std::string& argument : arguments) words.push_back(argument.data());
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].theirs(), i);
    const int error = ::posix_spawn(&id_, words[0], &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
      throw Error(ErrorKind::kHelper,
                  fmt::format("cannot start {}: {}", words[0], std::strerror(error)));
    }
    for (Link& stream : streams) stream.closeTheirs();
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (id_ < 0) return;
    ::kill(id_, SIGKILL);
    while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  /// Its status, if it has ended. Where SIGCHLD is ignored there is none, and the reply must tell.
  std::optional<int> status() {
    int status = 0;
    if (::waitpid(id_, &status, WNOHANG) == 0) return std::nullopt;
    id_ = -1;
    return status;
  }

 private:
  pid_t id_ = -1;
};

void requireSuccess(const Helper& helper, int status, std::string_view complaints) {
  constexpr int kCannotLoad = 127;
  if (WIFSIGNALED(status)) {
    // The runtime names an exception that a library's constructor or destructor let out.
    const auto says = [&](const char* words) {
      return complaints.find(words) != std::string::npos;
    };
    if (says("std::bad_alloc") || says(std::strerror(EAGAIN))) {
      throw Error(ErrorKind::kHelper, "out of memory");
    }
    throw Error(ErrorKind::kHelper,
                fmt::format("the helper voxpipe-{} crashed ({}); the file is probably damaged",
                            helper.name, strsignal(WTERMSIG(status))));
  }
  const int code = WEXITSTATUS(status);
  if (code == 0) return;
  std::string_view last;
  while (!trim(complaints).empty()) last = takeLine(complaints);
  if (code == kHelperRefuses) throw Error(std::string(last));
  throw Error(ErrorKind::kHelper,
              fmt::format("the helper voxpipe-{} failed with exit code {}{}{}{}", helper.name, code,
                          last.empty() ? "" : ": ", last,
                          code == kCannotLoad ? fmt::format("; install {}", helper.packages) : ""));
}

}  // namespace

bool hasHelper(const Helper& helper) { return findHelper(helper).has_value(); }

void runHelper(const Helper& helper, const HelperCall& call,
               const std::function<void(std::string_view)>& take) {
  const std::optional<fs::path> program = findHelper(helper);
  if (!program) {
    throw Error(ErrorKind::kHelper,
                fmt::format("it needs the helper voxpipe-{}, which is missing; install {} and "
                            "build voxpipe again, or set VOXPIPE_LIBEXEC to the folder that has it",
                            helper.name, helper.packages));
  }
  std::array<Link, 3> streams;
  auto& [input, output, errors] = streams;
  Child child(*program, call.arguments, streams);

  const double patience = patienceFor(call.request.size());
  Clock::time_point lastSign = Clock::now();
  const auto requireLife = [&] {
    throwIfCancelled();
    if (std::chrono::duration<double>(Clock::now() - lastSign).count() < patience) return;
    throw Error(
        ErrorKind::kHelper,
        fmt::format("the helper voxpipe-{} gave no answer for {:g} seconds; the file is probably "
                    "damaged, or else raise VOXPIPE_HELPER_TIMEOUT",
                    helper.name, patience));
  };
  std::string_view request = call.request;
  std::string buffer(std::size_t{256} << 10, 0);
  std::string complaints;
  for (std::uint64_t replyBytes = 0; output.ours() >= 0 || errors.ours() >= 0; requireLife()) {
    std::array<pollfd, 3> waits{
        {{input.ours(), POLLOUT, 0}, {output.ours(), POLLIN, 0}, {errors.ours(), POLLIN, 0}}};
    ::poll(waits.data(), waits.size(), kCancelPollMilliseconds);
    if (waits[0].revents != 0) input.send(request);
    if (waits[1].revents != 0) {
      const std::string_view bytes = output.receive(buffer);
      replyBytes += bytes.size();
      if (replyBytes > call.mostReplyBytes) {
        throw Error(ErrorKind::kLimit, fmt::format("it unpacks to more than the limit of {} bytes",
                                                   call.mostReplyBytes));
      }
      take(bytes);
    }
    if (waits[0].revents != 0 || waits[1].revents != 0) lastSign = Clock::now();
    if (waits[2].revents != 0) complaints += errors.receive(buffer);
    complaints.erase(0, complaints.size() - std::min(complaints.size(), kMostComplaintBytes));
  }
  std::optional<int> status;
  for (; !(status = child.status()); requireLife()) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  requireSuccess(helper, *status, complaints);
}

std::string runHelper(const Helper& helper, const HelperCall& call) {
  std::string reply;
  runHelper(helper, call, [&](std::string_view bytes) { reply += bytes; });
  return reply;
}

}  // namespace voxpipe
