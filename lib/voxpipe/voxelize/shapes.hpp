#pragma once

#include <array>
#include <variant>

#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe {

// Lengths are in world units and above zero; an axis is 0, 1 or 2.

struct Sphere {
  double radius;
};

struct Cuboid {
  Vec3 sides;
};

struct Cylinder {
  double radius;
  double height;
  int axis = 1;
};

struct Torus {
  double radius;  // To the middle of the tube.
  double tubeRadius;
  int axis = 1;
};

using Shape = std::variant<Sphere, Cuboid, Cylinder, Torus>;

struct ShapeOptions {
  Vec3 centre{0};
  Grid grid{};
  /// Of the rest, normals and vertices are given to the visible voxels.
  ChannelSet channels{Channel::kColor};
  Color color{};
  double maxSurface = kDefaultMaxSurface;
  Progress progress = ignoreProgress;
  /// Where a solid's own x, y and z point: of unit length, and at right angles.
  std::array<Vec3, 3> axes{Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)};
  /// If set, only this part of a solid is needed. The rest may be left out, to save time.
  std::optional<WorldBox> needed{};
};

/// A box that holds the solid, as the options place and turn it.
WorldBox boundsOf(const Shape& shape, const ShapeOptions& options);

/// The cells whose centre is in the shape. A centre exactly on a flat face counts on the low side
/// only, so that sides come out as long as asked. Time follows the surface.
Stream voxelize(const Shape& shape, const ShapeOptions& options = {});

inline constexpr int kMaxSlabDepth = 1 << 16;

/// A slab `depth` cells thick in z with a voxel for each pixel of at least half alpha, upright and
/// facing +z. The colour and progress of `options` are not used.
Tree voxelize(const Image& image, int depth, const ShapeOptions& options = {});

}  // namespace voxpipe
