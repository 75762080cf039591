#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <vector>

#include "voxpipe/core/byte_stream.hpp"

namespace voxpipe {

/// Files that appear together and whole, or not at all: nothing is put in place before commit().
///
/// Until then a file has no name (O_TMPFILE), so even SIGKILL leaves nothing behind. Where the file
/// system lacks that, it has a hidden name that the destructor or removeTemporaryFiles removes.
/// A symbolic link is followed and kept. Devices and pipes are written directly.
class OutputFiles {
 public:
  OutputFiles();
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  /// Starts a file; "-" is standard output. The sink is buffered, and lives as long as this object.
  ByteSink& create(const std::filesystem::path& path);

  /// Writes a whole file at once; unlike create, it holds no buffer afterwards.
  void add(const std::filesystem::path& path, std::string_view bytes);

  /// Makes a folder if there is none. Without a commit, it is removed again.
  void createFolder(const std::filesystem::path& path);

  /// Of the files started since the last commit, as they were given.
  std::vector<std::filesystem::path> paths() const;

  /// Replaces any earlier files of the same names, the first one started last.
  void commit();

 private:
  class File;
  std::vector<std::unique_ptr<File>> files_;
  std::vector<std::filesystem::path> newFolders_;
  std::set<std::filesystem::path> targets_;
};

/// False for "-", devices and pipes, which cannot have companion files beside them.
bool isOrdinaryOutput(const std::filesystem::path& path);

/// The extension in lower case, without its dot.
std::string extensionOf(const std::filesystem::path& path);

}  // namespace voxpipe
