#pragma once

#include "voxpipe/api/voxels.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/context_scope.hpp"

namespace voxpipe::api {

/// One call into api/. While it lives, its context is the current one on this thread.
class Job {
 public:
  /// Throws Error if the context is not valid, or is cancelled already.
  explicit Job(const Context& context);

  /// The caller's context, in which only `hint` may be empty. Lazy work may keep copies of those.
  const Context& context() const { return *context_; }
  void warn(const std::string& message) const { context_->warn(message); }
  void hint(const std::string& message) const {
    if (context_->hint) context_->hint(message);
  }

  /// A result whose remaining work runs in this context, whoever reads it.
  Voxels result(Stream stream, std::string name, std::optional<Box> box = {}) const;

  /// The same stream, which gives this warning if it ends without a region.
  Stream warningIfEmpty(Stream stream, std::string message) const;

  /// Calls `write(OutputFiles&)`. Then commits the files, unless they are the caller's to commit.
  template <class Write>
  void writeTo(const Output& output, Write&& write) const {
    OutputFiles own;
    write(output.files != nullptr ? *output.files : own);
    throwIfCancelled();
    own.commit();
  }

 private:
  std::shared_ptr<const Context> context_;
  ContextScope scope_;
};

/// The same stream, which calls `finish` once when it has ended, and says whether it was empty.
Stream callingAtEnd(Stream stream, std::function<void(bool wasEmpty)> finish);

/// A callback that puts `prefix` before each message.
Warn prefixed(std::string prefix, Warn tell);

/// Calls `work`, and puts `name` before the message of any Error from it.
template <class Work>
auto naming(const std::string& name, Work&& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw error.within(name);
  }
}

}  // namespace voxpipe::api
