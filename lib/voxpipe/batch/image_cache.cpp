#include "voxpipe/batch/image_cache.hpp"

#include <algorithm>

namespace voxpipe::batch {

std::shared_ptr<const Image> ImageCache::decode(std::string_view bytes, std::string_view name) {
  // Keeps the search short among tiny images.
  constexpr std::size_t kMostImages = 1024;
  const Hash hash = hashOf(bytes);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = std::ranges::find(entries_, hash, &Entry::hash);
        found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
      return found->image;
    }
  }
  auto image = std::make_shared<const Image>(decodeImage(bytes, name));
  const std::scoped_lock lock(mutex_);
  entries_.push_front({hash, image});
  pixels_ += image->pixels.size();
  for (; entries_.size() > (pixels_ > mostPixels_ ? 1 : kMostImages); entries_.pop_back()) {
    pixels_ -= entries_.back().image->pixels.size();
  }
  return image;
}

}  // namespace voxpipe::batch
