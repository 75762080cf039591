#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::api {
namespace {

/// Escapes a path as compilers do in their own depfiles.
std::string escaped(const std::string& path) {
  if (path.find_first_of("\r\n") != std::string::npos || path.ends_with('\\')) {
    throw Error(ErrorKind::kInvalidOption,
                fmt::format("{} cannot be named in a depfile, for its line end or last backslash",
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

void writeDepfile(const Output& output, const std::string& target,
                  const std::set<std::string>& dependencies) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::string rule = escaped(target) + ":";
  // Without a rule of its own, Make would stop at a file that has since been removed.
  std::string emptyRules;
  for (const std::string& dependency : dependencies) {
    if (fs::equivalent(dependency, output.path, error)) {
      throw Error(ErrorKind::kInvalidOption,
                  output.path.string() + ": the depfile would replace an input");
    }
    // Writing the target changes its folder, which would put it out of date for ever.
    if (dependency.empty() || dependency == "-" ||
        fs::equivalent(dependency, fs::absolute(target).parent_path(), error)) {
      continue;
    }
    rule += " \\\n  " + escaped(dependency);
    emptyRules += escaped(dependency) + ":\n";
  }
  Job(Context{}).writeTo(
      output, [&](OutputFiles& files) { files.add(output.path, rule + "\n\n" + emptyRules); });
}

}  // namespace voxpipe::api
