#include "voxpipe/platform/machine.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <vector>

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace voxpipe::platform {
namespace {

namespace fs = std::filesystem;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The number at this place in the file; unlimited for "max", -1 or a missing file.
double numberIn(const fs::path& file, int place = 0) {
  std::ifstream text(file);
  std::string word;
  for (int i = 0; i <= place; ++i) {
    if (!(text >> word)) return kUnlimited;
  }
  std::uint64_t number = 0;
  std::from_chars(word.data(), word.data() + word.size(), number);
  return number > 0 ? static_cast<double>(number) : kUnlimited;
}

/// The folders of the process's groups for a controller, and of all above them. A container often
/// has its own group mounted as the top one.
std::vector<fs::path> groupsOf(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first, second - first);
    if (!controllers.empty() &&
        (',' + controllers + ',').find(',' + controller + ',') == std::string::npos) {
      continue;
    }
    folders.push_back(root / "sys/fs/cgroup" / (controllers.empty() ? "" : controller));
    for (const fs::path& step : fs::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

}  // namespace

int usableCores(const fs::path& root) {
  cpu_set_t allowed;
  double cores = ::sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : static_cast<double>(::sysconf(_SC_NPROCESSORS_ONLN));
  const auto limit = [&](double quota, double period) {
    if (period < kUnlimited) cores = std::min(cores, std::ceil(quota / period));
  };
  for (const fs::path& group : groupsOf(root, "cpu")) {
    limit(numberIn(group / "cpu.max"), numberIn(group / "cpu.max", 1));
    limit(numberIn(group / "cpu.cfs_quota_us"), numberIn(group / "cpu.cfs_period_us"));
  }
  return std::max(1, static_cast<int>(cores));
}

std::uint64_t usableMemory(const fs::path& root) {
  double bytes =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  for (const fs::path& group : groupsOf(root, "memory")) {
    bytes = std::min(
        {bytes, numberIn(group / "memory.max"), numberIn(group / "memory.limit_in_bytes")});
  }
  return static_cast<std::uint64_t>(bytes);
}

std::optional<std::uint64_t> addressSpaceLimit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (::getrlimit(resource, &limit) == 0) least = std::min(least, limit.rlim_cur);
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional<std::uint64_t>(least);
}

std::uint64_t openFileLimit() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_NOFILE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

}  // namespace voxpipe::platform
