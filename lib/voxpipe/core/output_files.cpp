#include "voxpipe/core/output_files.hpp"

#include <algorithm>
#include <cerrno>
#include <climits>
#include <optional>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/retry.hpp"
#include "voxpipe/core/spool.hpp"
#include "voxpipe/core/temporary_files.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferSize = std::size_t{64} << 10;
/// The most that one call to the system writes, so that a job can be cancelled between two.
constexpr std::size_t kLargestWrite = std::size_t{8} << 20;
constexpr mode_t kNewFileMode = 0666;

/// Follows links to their end, which need not exist. Stops at one that stands for an open
/// descriptor, as /dev/stdout does: replacing the file behind it would bypass the descriptor.
fs::path followLinks(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int i = 0; i < kMostLinks && fs::is_symlink(path, error); ++i) {
    if (fs::canonical(path.parent_path(), error).native().starts_with("/proc/")) break;
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

/// An unnamed file must stay open, so they may take up only part of the process's descriptors.
bool canStayOpen(int descriptor) {
  rlimit limit{};
  return ::getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
         static_cast<rlim_t>(descriptor) < limit.rlim_cur / 2;
}

/// As a file is that a container gets from its host.
bool isMountPoint(const fs::path& path) {
  struct statx status {};
  return ::statx(AT_FDCWD, path.c_str(), 0, 0, &status) == 0 &&
         (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
}

/// Claims the room first, where the file system can, so that a full disk leaves `to` as it was.
/// False, with errno set, on failure.
bool copyOver(const char* from, const char* to) {
  const int source = ::open(from, O_RDONLY | O_CLOEXEC);
  const int target = source < 0 ? -1 : ::open(to, O_WRONLY | O_CLOEXEC);
  const off_t size = target < 0 ? -1 : ::lseek(source, 0, SEEK_END);
  bool isFine =
      size == 0 ||
      (size > 0 && (::fallocate(target, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || errno == EOPNOTSUPP));
  for (off_t done = 0; isFine && done < size;) {
    isFine = ::sendfile(target, source, &done, static_cast<std::size_t>(size - done)) > 0;
  }
  isFine = isFine && ::ftruncate(target, size) == 0;
  const int cause = errno;
  ::close(source);
  if (::close(target) != 0 && isFine) return false;
  errno = cause;
  return isFine;
}

}  // namespace

class OutputFiles::File final : public RewritableSink {
 public:
  explicit File(const fs::path& path) : path_(path) {
    if (isOrdinaryOutput(path)) {
      target_ = followLinks(path);
      openStandIn();
    } else {
      descriptor_ = path == "-" ? ::dup(STDOUT_FILENO)
                                : ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
      check(descriptor_ >= 0);
    }
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override {
    if (descriptor_ < 0) return;
    if (target_.empty() && hasWritten_) {
      [[maybe_unused]] const ssize_t written =
          ::write(descriptor_, failureMark_.data(), failureMark_.size());
    }
    ::close(descriptor_);
  }

  const fs::path& path() const { return path_; }
  const fs::path& target() const { return target_; }
  bool isMounted() const { return isMounted_; }
  void endOnFailureWith(std::string_view bytes) override { failureMark_ = bytes; }

  void write(std::string_view bytes) override {
    if (buffer_.size() + bytes.size() > kBufferSize) flush();
    if (bytes.size() >= kBufferSize) {
      writeThrough(bytes);
    } else {
      buffer_ += bytes;
    }
  }

  bool canRewrite() const override { return !target_.empty(); }
  void rewrite(std::uint64_t offset, std::string_view bytes) override {
    flush();
    check(::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset)) ==
          std::ssize(bytes));
  }

  /// Writes out what is buffered. Closing reports late errors, as network file systems have them.
  void finish() {
    flush();
    buffer_.shrink_to_fit();
    if (!isUnnamed()) close();
  }

  void giveHiddenName() {
    if (!isUnnamed()) return;
    const Uninterrupted guard;
    hidden_.emplace(folder_);
    check(::linkat(AT_FDCWD, descriptorPath().c_str(), AT_FDCWD, hidden_->path(),
                   AT_SYMLINK_FOLLOW) == 0);
    close();
  }

  void putInPlace() {
    if (hidden_ && ::rename(hidden_->path(), target_.c_str()) != 0) {
      // A mount point cannot be replaced, nor can another user's file in a sticky folder.
      check((isMounted_ || errno == EBUSY || errno == EPERM) &&
            copyOver(hidden_->path(), target_.c_str()));
    }
    hidden_.reset();
  }

 private:
  bool isUnnamed() const { return !target_.empty() && !hidden_; }
  std::string descriptorPath() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

  void check(bool succeeded) const {
    if (succeeded) return;
    const std::string cause = std::generic_category().message(errno);
    throw Error(ErrorKind::kIo,
                fmt::format("{}: cannot write: {}",
                            path_ == "-" ? "standard output" : path_.string(), cause));
  }

  void openStandIn() {
    struct stat earlier {};
    const bool replaces = ::stat(target_.c_str(), &earlier) == 0;
    check(replaces ? ::access(target_.c_str(), W_OK) == 0 : errno == ENOENT);

    folder_ = target_.has_parent_path() ? target_.parent_path() : ".";
    isMounted_ = replaces && isMountPoint(target_);
    if (isMounted_ && ::access(folder_.c_str(), W_OK) != 0) {
      std::error_code ignored;
      folder_ = fs::temp_directory_path(ignored);
    }
    descriptor_ = ::open(folder_.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, kNewFileMode);
    if (descriptor_ < 0 || !canStayOpen(descriptor_) ||
        ::access(descriptorPath().c_str(), F_OK) != 0) {
      close();
      const Uninterrupted guard;
      hidden_.emplace(folder_);
      descriptor_ = ::open(hidden_->path(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, kNewFileMode);
      check(descriptor_ >= 0);
    }
    if (replaces) ::fchmod(descriptor_, earlier.st_mode & ACCESSPERMS);
  }

  void writeThrough(std::string_view bytes) {
    // A pipe that is ready takes PIPE_BUF bytes without blocking, but perhaps no more.
    const std::size_t most = target_.empty() && isCancellable() ? PIPE_BUF : kLargestWrite;
    while (!bytes.empty()) {
      awaitUnlessCancelled(descriptor_, POLLOUT);
      const ssize_t written = ::write(descriptor_, bytes.data(), std::min(bytes.size(), most));
      check(written >= 0 || shouldRetry(descriptor_, POLLOUT));
      hasWritten_ = true;
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
  }

  void flush() {
    writeThrough(buffer_);
    buffer_.clear();
  }

  void close() {
    if (descriptor_ >= 0) check(::close(std::exchange(descriptor_, -1)) == 0);
  }

  fs::path path_;
  fs::path target_;  // Empty for a file that is written directly.
  fs::path folder_;  // Of its stand-in.
  std::optional<TemporaryName> hidden_;
  int descriptor_ = -1;
  std::string buffer_;
  std::string failureMark_;
  bool hasWritten_ = false;
  bool isMounted_ = false;
};

OutputFiles::OutputFiles() = default;

OutputFiles::~OutputFiles() {
  files_.clear();
  for (const fs::path& folder : newFolders_) ::rmdir(folder.c_str());
}

void OutputFiles::createFolder(const fs::path& path) {
  std::error_code error;
  if (fs::create_directory(path, error)) newFolders_.push_back(path);
  if (error) {
    throw Error(ErrorKind::kIo,
                fmt::format("{}: cannot make the folder: {}", path.string(), error.message()));
  }
}

ByteSink& OutputFiles::create(const fs::path& path) {
  if (path.empty()) throw OptionError("the output's path is empty");
  auto file = std::make_unique<File>(path);
  if (!file->target().empty() &&
      !targets_.insert(fs::weakly_canonical(fs::absolute(file->target()))).second) {
    throw Error(ErrorKind::kInvalidOption, path.string() + ": two outputs have this name");
  }
  return *files_.emplace_back(std::move(file));
}

void OutputFiles::add(const fs::path& path, std::string_view bytes) {
  create(path).write(bytes);
  files_.back()->finish();
}

std::vector<fs::path> OutputFiles::paths() const {
  std::vector<fs::path> paths;
  paths.reserve(files_.size());
  for (const auto& file : files_) paths.push_back(file->path());
  return paths;
}

void OutputFiles::commit() {
  // All that can fail for lack of space comes before the first file is replaced. So the mounted
  // files, which are copied, go first.
  for (const auto& file : files_) file->finish();
  for (const auto& file : files_) file->giveHiddenName();
  std::stable_partition(files_.begin(), files_.end(),
                        [](const auto& file) { return !file->isMounted(); });
  const Uninterrupted guard;
  for (; !files_.empty(); files_.pop_back()) files_.back()->putInPlace();
  newFolders_.clear();
  targets_.clear();
}

bool isOrdinaryOutput(const fs::path& path) {
  struct stat status {};
  return path != "-" &&
         (::lstat(followLinks(path).c_str(), &status) != 0 || S_ISREG(status.st_mode));
}

std::string extensionOf(const fs::path& path) {
  const std::string extension = path.extension();
  return extension.empty() ? extension : toLower(extension.substr(1));
}

}  // namespace voxpipe
