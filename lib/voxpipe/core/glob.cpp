#include "voxpipe/core/glob.hpp"

#include <algorithm>
#include <filesystem>
#include <vector>

#include <fnmatch.h>

namespace voxpipe {
namespace {

std::vector<std::string> namesIn(const std::string& path) {
  std::vector<std::string> names;
  for (const std::filesystem::path& name : std::filesystem::path(path).relative_path()) {
    if (!name.empty() && name != ".") names.push_back(name);
  }
  return names;
}

}  // namespace

bool matchesGlob(const std::string& pattern, const std::string& path) {
  std::vector<std::string> steps = namesIn(pattern);
  if (steps.empty()) return false;
  if (pattern.find('/') >= pattern.size() - 1) steps.insert(steps.begin(), "**");
  const std::vector<std::string> names = namesIn(path);

  // For each count of names: whether the steps so far can match just those.
  std::vector<char> isReached(names.size() + 1);
  isReached[0] = 1;
  for (const std::string& step : steps) {
    if (step == "**") {
      std::fill(std::ranges::find(isReached, 1), isReached.end(), 1);
      continue;
    }
    for (std::size_t count = names.size(); count > 0; --count) {
      isReached[count] =
          isReached[count - 1] != 0 && ::fnmatch(step.c_str(), names[count - 1].c_str(), 0) == 0
              ? 1
              : 0;
    }
    isReached[0] = 0;
  }
  return std::ranges::find(isReached, 1) != isReached.end();
}

}  // namespace voxpipe
