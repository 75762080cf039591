#pragma once

#include <functional>
#include <map>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// An aligned cube of 1 << level cells a side.
struct OctreeCube {
  Coord corner;
  int level;
};

/// Reads a tree as a binary octree, whose leaves are the largest aligned cubes that are all solid
/// or all air. Values play no part.
class OctreeScan {
 public:
  /// `visit` is called for each solid leaf.
  explicit OctreeScan(std::function<void(const OctreeCube&)> visit = {})
      : visit_(std::move(visit)) {}

  void add(const PlacedRegion& placed);

  /// Visits the leaves that are a region or larger, and returns the number of leaves, air included.
  /// The root is the smallest aligned cube around the voxels or, if they lie on both sides of zero,
  /// the smallest such cube that is centred on zero. An empty tree has none.
  std::uint64_t finish();

 private:
  template <class Node>
  bool scan(const Node& node, Coord corner);

  std::function<void(const OctreeCube&)> visit_;
  std::array<std::uint64_t, 32> mixedAtLevel_{};
  std::map<Coord, bool> regionIsFull_;
  Box bounds_;
};

}  // namespace voxpipe
