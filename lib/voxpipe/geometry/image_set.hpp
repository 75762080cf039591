#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "voxpipe/geometry/image.hpp"

namespace voxpipe {

/// Keeps one of each distinct image, numbered in the order of first use.
class ImageSet {
 public:
  std::uint32_t add(const Image& image);
  std::size_t size() const { return images_.size(); }
  std::vector<Image> take() && { return std::move(images_); }

 private:
  std::vector<Image> images_;
  std::unordered_multimap<std::uint64_t, std::uint32_t> byHash_;
};

}  // namespace voxpipe
