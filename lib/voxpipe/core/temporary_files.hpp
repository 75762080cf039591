#pragma once

#include <filesystem>
#include <string>

namespace voxpipe {

/// A hidden name in a folder, for a file on its way into place. Whatever has that name is removed
/// when this object ends or removeTemporaryFiles is called.
class TemporaryName {
 public:
  explicit TemporaryName(const std::filesystem::path& folder);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const char* path() const { return path_.c_str(); }

 private:
  friend void removeTemporaryFiles();

  std::string path_;
  TemporaryName* previous_ = nullptr;
  TemporaryName* next_ = nullptr;
};

/// While one exists, signals wait in this thread and removeTemporaryFiles waits in any other. It
/// does nothing in a host, whose signals are its own; see claimProcess.
class Uninterrupted {
 public:
  Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted();
};

/// For a claimed process that is about to die; safe in a signal handler. No file can be committed
/// after it.
void removeTemporaryFiles();

}  // namespace voxpipe
