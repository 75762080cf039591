#include "common/process.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/command.hpp"
#include "common/console.hpp"
#include "common/values.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/core/temporary_files.hpp"

namespace voxpipe::app {
namespace {

const std::string* programName = nullptr;

/// The handler is reset on entry, so raising the signal again ends the process as it would have.
void endBySignal(int signal) {
  removeTemporaryFiles();
  Console::eraseBar();
  sigset_t own;
  sigemptyset(&own);
  sigaddset(&own, signal);
  pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
  std::raise(signal);
}

/// oneTBB throws where nothing can catch it when it cannot start a thread.
[[noreturn]] void endByFailure() {
  removeTemporaryFiles();
  Console::eraseBar();
  const char* cause = "unknown";
  try {
    if (const std::exception_ptr current = std::current_exception())
      std::rethrow_exception(current);
  } catch (const std::exception& error) {
    cause = error.what();
  } catch (...) {  // NOLINT(bugprone-empty-catch): the cause stays unknown.
  }
  dprintf(STDERR_FILENO,
          "%s: error: cannot go on, probably for lack of memory or threads (%s); try -j 1\n",
          programName->c_str(), cause);
  std::_Exit(1);
}

void handleSignals() {
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    // What nohup or a shell has set to be ignored stays so; but a closed pipe always ends quietly.
    if (action.sa_handler == SIG_IGN && signal != SIGPIPE) continue;
    action.sa_handler = endBySignal;
    action.sa_flags = SA_RESETHAND;
    sigfillset(&action.sa_mask);
    sigaction(signal, &action, nullptr);
  }
  // Then a file that is too large is a failed write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
}

/// Otherwise a file that we open could take the place of a closed standard stream.
void occupyClosedStreams() {
  for (int descriptor = 0; descriptor <= STDERR_FILENO; ++descriptor) {
    if (::fcntl(descriptor, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

void useLimits() {
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
#ifdef __GLIBC__
  // Streams free and allocate the same amounts over and over; the kernel need not hear of it.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 4 << 20);
#endif
}

void chooseInstructionSet() {
  const char* wanted = std::getenv("VOXPIPE_SIMD");
  if (wanted == nullptr || *wanted == 0) return;
  const std::vector<SimdTarget> targets = supportedSimdTargets();
  std::vector<std::string> names;
  names.reserve(targets.size());
  for (const SimdTarget target : targets) names.emplace_back(nameOf(target));
  try {
    setSimdTarget(targets[choiceFrom(wanted, names)]);
  } catch (const UsageError& error) {
    throw UsageError(std::string("VOXPIPE_SIMD: ") + error.what());
  }
}

}  // namespace

void prepareProcess(const std::string& program) {
  programName = &program;
  std::set_terminate(endByFailure);
  occupyClosedStreams();
  handleSignals();
  useLimits();
  chooseInstructionSet();
}

}  // namespace voxpipe::app
