#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace voxpipe {

/// Why a job failed, for a caller that must decide what to do next. Later releases may add kinds.
enum class ErrorKind {
  /// The input is damaged, or does not suit the job.
  kInvalidData,
  /// An option or argument is out of range, or does not go with another.
  kInvalidOption,
  /// The input is in a format, or uses a feature, that is not read.
  kUnsupported,
  /// The job is over a limit of docs/limits.md, or of the output's format.
  kLimit,
  /// A file could not be opened, read or written.
  kIo,
  /// A helper program is missing, crashed, ran out of memory or gave no answer in time.
  kHelper,
  /// The caller asked the job to stop; see Context::stop.
  kCancelled,
};

/// What the library throws, apart from std::bad_alloc and whatever a callback throws. The text
/// reads "file:line: cause; remedy" or "file: offset N: cause; remedy", with the parts that apply.
class Error : public std::runtime_error {
 public:
  /// These make an error of the kind kInvalidData.
  using std::runtime_error::runtime_error;
  Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  ErrorKind kind() const { return kind_; }

  /// An error of the same kind, whose text starts with "name: ".
  Error within(const std::string& name) const { return {kind_, name + ": " + what()}; }

 private:
  ErrorKind kind_ = ErrorKind::kInvalidData;
};

/// An Error of the kind kInvalidOption, in the words of the command line. A program that gets one
/// ends with the exit code of wrong usage.
class OptionError : public Error {
 public:
  explicit OptionError(const std::string& message, std::vector<std::string> options = {})
      : Error(ErrorKind::kInvalidOption, message), options_(std::move(options)) {}

  /// The long names, such as "--triangles", of the options that exclude each other, or of the one
  /// that lacks what it needs. Empty for any other fault.
  const std::vector<std::string>& options() const { return options_; }

 private:
  std::vector<std::string> options_;
};

/// Told of a fault that the work can go on from. Called from one thread at a time; may throw.
using Warn = std::function<void(const std::string& message)>;

/// Told how much of the work is done, from 0 to 1. Called from one thread at a time.
using Progress = std::function<void(double fraction)>;

inline void ignoreWarning(const std::string& /*message*/) {}
inline void ignoreProgress(double /*fraction*/) {}

}  // namespace voxpipe
