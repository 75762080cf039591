#pragma once

#include <filesystem>
#include <stop_token>

#include "voxpipe/core/error.hpp"

namespace voxpipe {

/// How a job runs and whom it reports to. Nothing in it changes the result.
///
/// Each function of api/ takes one, and a lazy result keeps a copy for the work that is still to
/// do. So whatever the callbacks refer to must live until that result is used up. They may be
/// called from any of the job's threads, but from one at a time. If one throws, the job ends with
/// that exception.
///
/// Functions outside api/ run as with the default context.
struct Context {
  /// The most threads that work for this caller at once, its own included. Callers that leave it at
  /// 0 share one thread for each core, or as many as setThreadCount says.
  int threads = 0;

  /// Told of a fault that the job can go on from, or of a loss that the caller may not expect.
  Warn warn = ignoreWarning;
  /// Told what is being done, a line at a time. The programs show these with -v.
  Warn note = ignoreWarning;
  /// If set, is told where a result is legal but probably not what was meant. The programs show
  /// these on a terminal.
  Warn hint{};
  /// A job may have several stages, each of which counts from 0 to 1.
  Progress progress = ignoreProgress;

  /// Any thread may request a stop from this token's source. The job then throws an Error of the
  /// kind kCancelled within about a tenth of a second, and puts no file in place. That includes
  /// the lazy work that the job is waiting for, whatever context that was made in.
  std::stop_token stop{};

  /// The folder of the helper programs. If empty, it is the one that VOXPIPE_LIBEXEC names, or else
  /// libexec/voxpipe beside the running program or under the prefix that the library was built for.
  std::filesystem::path helpers{};
};

}  // namespace voxpipe
