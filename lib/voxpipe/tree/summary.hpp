#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

struct Summary {
  std::uint64_t voxels = 0;
  Box bounds;
  /// For each entry of TreeInfo::materials.
  std::vector<std::uint64_t> materialVoxels;
  std::uint64_t regions = 0;
  std::uint64_t bricks = 0;
  std::uint64_t leaves = 0;
  std::uint64_t tiles = 0;
  /// 32 hex digits that stand for the content: the info and every voxel, however they are stored.
  std::string digest;
};

/// Adds up regions, which must come in stream order.
class Summarizer {
 public:
  explicit Summarizer(const TreeInfo& info);
  void add(const PlacedRegion& placed);
  Summary finish() const;

 private:
  Summary summary_;
  std::array<std::uint64_t, 2> digest_;
};

Summary summarize(const Stream& stream);

}  // namespace voxpipe
