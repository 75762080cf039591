#include "voxpipe/geometry/image_set.hpp"

#include <xxhash.h>

#include "voxpipe/core/binary.hpp"

namespace voxpipe {

std::uint32_t ImageSet::add(const Image& image) {
  const std::string_view bytes = bytesOf(image.pixels);
  const std::uint64_t hash = XXH3_64bits(bytes.data(), bytes.size());
  for (auto [entry, end] = byHash_.equal_range(hash); entry != end; ++entry) {
    const Image& other = images_[entry->second];
    if (other.width == image.width && bytesOf(other.pixels) == bytes) return entry->second;
  }
  images_.push_back(image);
  return byHash_.emplace(hash, images_.size() - 1)->second;
}

}  // namespace voxpipe
