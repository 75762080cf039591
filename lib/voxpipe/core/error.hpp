#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace voxpipe {

/// Bad data, a limit exceeded or failed I/O. The text reads "file:line: cause; remedy" or
/// "file: offset N: cause; remedy", with the parts that apply.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Told of a fault that the work can go on from. Called from one thread at a time; may throw.
using Warn = std::function<void(const std::string& message)>;

/// Told how much of the work is done, from 0 to 1. Called from one thread at a time.
using Progress = std::function<void(double fraction)>;

inline void ignoreWarning(const std::string& /*message*/) {}
inline void ignoreProgress(double /*fraction*/) {}

}  // namespace voxpipe
