#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace voxpipe {

/// A program under libexec/voxpipe that wraps a heavy library, so that only the files which need
/// that library load it, and so that its crash or hang is an ordinary error.
struct Helper {
  std::string_view name;
  /// Debian's, for the message when it was not built.
  std::string_view packages;
};

/// The exit code of a helper that refuses its input, with the cause on standard error.
inline constexpr int kHelperRefuses = 3;

/// The bytes that a file of this size may unpack to, in a helper's memory or in its reply.
constexpr std::uint64_t roomFor(std::uint64_t fileBytes) {
  return (std::uint64_t{512} << 20) + 256 * fileBytes;
}

struct HelperCall {
  std::vector<std::string> arguments{};
  /// Its standard input.
  std::string_view request;
  /// A longer reply is an error.
  std::uint64_t mostReplyBytes = std::uint64_t{1} << 32;
};

bool hasHelper(const Helper& helper);

/// Passes the helper's standard output to `take` as it comes. Throws Error, with the cause alone,
/// if it is missing, refuses, crashes, or stays silent for too long.
void runHelper(const Helper& helper, const HelperCall& call,
               const std::function<void(std::string_view bytes)>& take);
std::string runHelper(const Helper& helper, const HelperCall& call);

}  // namespace voxpipe
