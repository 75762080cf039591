#include "common/process.hpp"

#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/command.hpp"
#include "common/console.hpp"
#include "common/values.hpp"
#include "voxpipe/core/own_process.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/core/temporary_files.hpp"
#include "voxpipe/platform/machine.hpp"

namespace voxpipe::app {
namespace {

const std::string* programName = nullptr;

/// The handler stays until the files are gone, so that a second signal, which another thread takes,
/// waits for that. Raising the signal again then ends the process as it would have.
void endBySignal(int signal) {
  removeTemporaryFiles();
  Console::eraseBar();
  std::signal(signal, SIG_DFL);
  sigset_t own;
  sigemptyset(&own);
  sigaddset(&own, signal);
  pthread_sigmask(SIG_UNBLOCK, &own, nullptr);
  std::raise(signal);
}

/// For an exception where none may be, as when memory runs out in a destructor.
[[noreturn]] void endByFailure() {
  removeTemporaryFiles();
  Console::eraseBar();
  const char* cause = "unknown";
  try {
    if (const std::exception_ptr current = std::current_exception()) {
      std::rethrow_exception(current);
    }
  } catch (const std::exception& error) {
    cause = error.what();
  } catch (...) {  // NOLINT(bugprone-empty-catch): the cause stays unknown.
  }
  dprintf(STDERR_FILENO, "%s: error: cannot go on, probably for lack of memory (%s); try -j 1\n",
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
    action.sa_flags = 0;
    sigfillset(&action.sa_mask);
    sigaction(signal, &action, nullptr);
  }
  // Then a file that is too large is a failed write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  // If a parent had left this ignored, the status of a worker or helper would be lost.
  std::signal(SIGCHLD, SIG_DFL);
}

/// Otherwise a file that we open could take the place of a closed standard stream.
void occupyClosedStreams() {
  for (int descriptor = 0; descriptor <= STDERR_FILENO; ++descriptor) {
    if (::fcntl(descriptor, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

/// Output files stay open until they are put in place, and slices can be thousands.
void allowManyFiles() {
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &files);
}

/// Page faults can be a quarter of a short job, on virtual machines most of all. So all threads
/// share one heap, which is reserved at once, kept, and backed by huge pages past its first part.
void reserveHeap() {
#ifdef __GLIBC__
  constexpr int kReserved = 512 << 20;
  constexpr int kSmallJob = 256 << 10;
  constexpr std::size_t kHugePage = 2 << 20;
  mallopt(M_ARENA_MAX, 1);
  if (platform::addressSpaceLimit()) return;
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * kReserved);
  mallopt(M_TOP_PAD, kReserved);
  const auto before = reinterpret_cast<std::uintptr_t>(::sbrk(0));
  void* volatile first = std::malloc(kSmallJob);
  char* const end = static_cast<char*>(::sbrk(0));
  char* const past = static_cast<char*>(first) + kSmallJob;
  if (reinterpret_cast<std::uintptr_t>(end) < before + kReserved / 2) {
    mallopt(M_TOP_PAD, kSmallJob);
  } else {
    // Never touched: it takes the heap on to where a huge page can start.
    const std::size_t gap = kHugePage - reinterpret_cast<std::uintptr_t>(past) % kHugePage;
    [[maybe_unused]] static void* volatile const filler = std::malloc(gap > 8192 ? gap - 4096 : 1);
    ::madvise(past + gap, static_cast<std::size_t>(end - past) - gap, MADV_HUGEPAGE);
  }
  std::free(first);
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
  } catch (const OptionError& error) {
    throw OptionError(std::string("VOXPIPE_SIMD: ") + error.what());
  }
}

}  // namespace

void prepareProcess(const std::string& program) {
  programName = &program;
  claimProcess();
  std::set_terminate(endByFailure);
  occupyClosedStreams();
  handleSignals();
  allowManyFiles();
  reserveHeap();
  chooseInstructionSet();
}

void becomeProgram(const std::string& program, char** arguments) {
  const std::filesystem::path bin = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  // translate is installed beside the helpers, since its name in bin may be another package's.
  std::filesystem::path path = bin.parent_path() / "libexec/voxpipe" / program;
  if (!std::filesystem::exists(path)) path = bin / program;
  ::execv(path.c_str(), arguments);
  throw Error(ErrorKind::kIo, path.string() + ": cannot run: " + std::strerror(errno));
}

}  // namespace voxpipe::app
