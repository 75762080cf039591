#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>

#include "voxpipe/core/byte_stream.hpp"

namespace voxpipe::batch {

/// XXH3 of 128 bits: safe against accidents, and not against forgers.
using Hash = std::array<std::uint64_t, 2>;

Hash hashOf(std::string_view bytes);
std::string hexOf(const Hash& hash);

/// Reads `size` bytes, or as many as there are, and shows them to `take` piece by piece.
Hash hashOf(ByteSource& source, std::uint64_t size,
            const std::function<void(std::string_view)>& take = {});

/// What a file held when it was looked at.
struct FileMark {
  Hash hash{};
  std::uint64_t size = 0;
  /// Stands for its inode, size and times, of which the change time cannot be set back. While that
  /// stays, so does the hash. Zero if the file was too new for its next change to show.
  std::uint64_t stamp = 0;
};

/// Hashes files, each once for as long as it stays the same.
class FileMarks {
 public:
  /// Nothing for what cannot be read. A device or pipe gets an empty mark.
  std::optional<FileMark> of(const std::string& path, const FileMark& earlier = {});

  /// For a file that this process has just written.
  static FileMark ofOutput(const std::string& path);

  /// Whether the file still has the content of `mark`, whose stamp is then brought up to date.
  bool confirm(const std::string& path, FileMark& mark);
  /// Whether a stamp has changed so.
  bool hasRestamped() const { return hasRestamped_; }

 private:
  std::unordered_map<std::string, FileMark> known_;
  bool hasRestamped_ = false;
};

}  // namespace voxpipe::batch
