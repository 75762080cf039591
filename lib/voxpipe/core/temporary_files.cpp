#include "voxpipe/core/temporary_files.hpp"

#include <atomic>
#include <csignal>
#include <random>

#include <unistd.h>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/own_process.hpp"

namespace voxpipe {
namespace {

// A spin lock, because a signal handler cannot take a mutex. It guards the list.
std::atomic_flag busy;
TemporaryName* firstName = nullptr;

thread_local int nesting = 0;
thread_local sigset_t signalsBefore;

void lock() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &signalsBefore);
  while (busy.test_and_set(std::memory_order_acquire)) {
  }
}

/// Random, since hosts that share a folder also share process ids. A fork inherits that part.
std::string uniqueName() {
  static const unsigned prefix = std::random_device()();
  static std::atomic<unsigned> serial = 0;
  return fmt::format(".voxpipe-{:08x}-{}-{}.tmp", prefix, ::getpid(), serial++);
}

}  // namespace

Uninterrupted::Uninterrupted() {
  if (ownsProcess() && nesting++ == 0) lock();
}

Uninterrupted::~Uninterrupted() {
  if (!ownsProcess() || --nesting > 0) return;
  busy.clear(std::memory_order_release);
  pthread_sigmask(SIG_SETMASK, &signalsBefore, nullptr);
}

TemporaryName::TemporaryName(const std::filesystem::path& folder) : path_(folder / uniqueName()) {
  if (!ownsProcess()) return;
  const Uninterrupted guard;
  next_ = firstName;
  if (next_ != nullptr) next_->previous_ = this;
  firstName = this;
}

TemporaryName::~TemporaryName() {
  const Uninterrupted guard;
  ::unlink(path());
  if (!ownsProcess()) return;
  (previous_ != nullptr ? previous_->next_ : firstName) = next_;
  if (next_ != nullptr) next_->previous_ = previous_;
}

void removeTemporaryFiles() {
  if (nesting++ == 0) lock();
  for (const TemporaryName* name = firstName; name != nullptr; name = name->next_) {
    ::unlink(name->path());
  }
}

}  // namespace voxpipe
