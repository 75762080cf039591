#pragma once

#include "voxpipe/voxelize/paint/model.hpp"

namespace voxpipe {

/// Finds the leaves of a brick in which all triangles show one colour, and which need no sampling.
class FlatLeaves {
 public:
  /// Of `leaves`. Triangles within `margin` units of a cell count for it.
  void find(const BrickTriangles& brick, const Mask& leaves, std::int64_t margin);

  /// The others.
  const Mask& varied() const { return varied_; }
  Color colorOf(int leaf) const { return colors_[leaf]; }

 private:
  Mask varied_;
  std::array<Color, kSlotCount> colors_;
};

/// The leaves of the brick that the triangle's bounds come within `margin` units of.
inline Mask leavesAround(const Triangle& triangle, std::int64_t margin) {
  const Box cells = cellsAround(triangle, margin);
  return Mask::of({cells.min >> kLeafShift, cells.max >> kLeafShift});
}

}  // namespace voxpipe
