#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "voxpipe/batch/file_marks.hpp"
#include "voxpipe/geometry/image.hpp"

namespace voxpipe::batch {

/// The images that were decoded last, by the bytes of their files. Safe for any thread.
class ImageCache {
 public:
  /// The last image is kept whatever its size.
  explicit ImageCache(std::size_t mostBytes) : mostPixels_(mostBytes / sizeof(Color)) {}

  /// As decodeImage.
  std::shared_ptr<const Image> decode(std::string_view bytes, std::string_view name);

 private:
  struct Entry {
    Hash hash;
    std::shared_ptr<const Image> image;
  };

  std::size_t mostPixels_;
  std::mutex mutex_;
  std::list<Entry> entries_;  // The last used comes first.
  std::size_t pixels_ = 0;
};

}  // namespace voxpipe::batch
