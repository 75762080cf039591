// Runs a program and appends its wall time in ms and its peak memory in MB to a file.
// Usage: measure FILE PROGRAM [ARGUMENT...]

#include <chrono>
#include <fstream>

#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = 0;
  rusage usage{};
  if (posix_spawnp(&child, argv[2], nullptr, nullptr, argv + 2, environ) != 0 ||
      wait4(child, &status, 0, &usage) < 0 || status != 0) {
    return 1;
  }
  const std::chrono::duration<double, std::milli> elapsed =
      std::chrono::steady_clock::now() - start;
  std::ofstream(argv[1], std::ios::app)
      << elapsed.count() << ' ' << static_cast<double>(usage.ru_maxrss) * 1024 / 1e6 << '\n';
}
