#include "libexec/serve.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>

#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "voxpipe/core/binary.hpp"

namespace voxpipe::libexec {
namespace {

class Reply final : public ByteSink {
 public:
  Reply() : file_(::fdopen(::dup(STDOUT_FILENO), "w")) { ::dup2(STDERR_FILENO, STDOUT_FILENO); }

  void write(std::string_view bytes) override {
    if (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, file_) != 1) std::_Exit(1);
  }
  bool flush() { return std::fflush(file_) == 0; }

 private:
  std::FILE* file_;
};

/// The caller takes the last line for the cause.
[[noreturn]] void refuse(std::string cause) {
  std::ranges::replace_if(
      cause, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  dprintf(STDERR_FILENO, "\n%.400s\n", cause.c_str());
  std::_Exit(kHelperRefuses);
}

}  // namespace

void serve(const std::function<void(std::string_view, ByteSink&)>& work) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit noCore{0, 0};
  ::setrlimit(RLIMIT_CORE, &noCore);
  try {
    Reply reply;
    work(ByteSource::open("-")->readAll(), reply);
    // Without the libraries' destructors, which take time and have nothing to save.
    std::_Exit(reply.flush() ? 0 : 1);
  } catch (const std::bad_alloc&) {
    rlimit limit{};
    rlimit addresses{};
    ::getrlimit(RLIMIT_DATA, &limit);
    ::getrlimit(RLIMIT_AS, &addresses);
    // The limits that the user sets with ulimit may be the lower ones.
    refuse(limit.rlim_cur == limit.rlim_max || addresses.rlim_cur / 2 < limit.rlim_cur
               ? "out of memory"
               : "it unpacks to more than the limit of " + std::to_string(limit.rlim_cur >> 20) +
                     " MiB");
  } catch (const std::exception& error) {
    refuse(error.what());
  }
}

void writeCounted(std::string_view bytes, ByteSink& reply) {
  reply.write(bytesOf(std::uint64_t{bytes.size()}));
  reply.write(bytes);
}

void limitMemory([[maybe_unused]] std::uint64_t bytes) {
  // AddressSanitizer has taken terabytes already.
#ifndef VOXPIPE_IS_SANITIZED
  rlimit limit{};
  ::getrlimit(RLIMIT_DATA, &limit);
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, bytes);
  ::setrlimit(RLIMIT_DATA, &limit);
#endif
}

}  // namespace voxpipe::libexec
