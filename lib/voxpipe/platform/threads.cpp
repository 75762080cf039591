#include "voxpipe/platform/threads.hpp"

#include <pthread.h>
#include <sched.h>

namespace voxpipe::platform {

void moveToOtherCore(std::thread& thread, int number) {
  cpu_set_t allowed;
  const int own = ::sched_getcpu();
  if (own < 0 || ::sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  for (int step = 1; step < CPU_SETSIZE; ++step) {
    const int core = (own + step) % CPU_SETSIZE;
    if (!CPU_ISSET(core, &allowed) || number-- > 0) continue;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    ::pthread_setaffinity_np(thread.native_handle(), sizeof one, &one);
    ::pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
    return;
  }
}

void onFork(void (*before)(), void (*inParent)(), void (*inChild)()) {
  ::pthread_atfork(before, inParent, inChild);
}

}  // namespace voxpipe::platform
