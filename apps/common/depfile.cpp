#include "common/depfile.hpp"

#include <fmt/core.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

/// As compilers do it.
std::string escaped(const std::string& path) {
  if (path.find_first_of("\r\n") != std::string::npos || path.ends_with('\\')) {
    throw Error(fmt::format("{} cannot be named in a depfile, for its line end or last backslash",
                            excerpt(path)));
  }
  std::string text;
  std::size_t backslashes = 0;
  for (const char c : path) {
    if (std::string_view(" \t#:").find(c) != std::string::npos) text.append(backslashes + 1, '\\');
    if (c == '$') text += '$';
    text += c;
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  return text;
}

}  // namespace

std::string depfileOf(const std::string& target, const std::set<std::string>& dependencies) {
  std::string rule = escaped(target) + ":";
  for (const std::string& path : dependencies) rule += " \\\n  " + escaped(path);
  return rule + "\n";
}

}  // namespace voxpipe::app
