#pragma once

#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {

/// Reads how a tree looks at places on its smooth surface. For one thread; the tree must outlive
/// it.
class SurfaceValues {
 public:
  explicit SurfaceValues(const Tree& tree) : voxels_(tree) {}

  /// `place` is in grid space, and `facing` is of unit length and points to the air. The colour and
  /// the normal are blended between voxels; the rest is the nearest one's.
  Value at(const Vec3& place, const Vec3& facing);

 private:
  /// Of the voxels around `place` that lie on the surface, if any does.
  std::optional<Value> blendAt(const Vec3& place, const Vec3& facing);

  ReadAccessor voxels_;
};

}  // namespace voxpipe
