#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/voxelize/paint/surfaces.hpp"

namespace voxpipe {

/// A triangle near a cell that holds several surfaces.
struct LayerFace {
  /// Relative to the cell `corner`.
  LayerFace(const Surfaces& surfaces, std::uint32_t index, Coord corner);

  std::uint32_t triangle;
  Surfaces::Tag tag;
  TriangleFrame frame;
  Vec3 normal;
};

/// The point of a face that is nearest to a cell's centre.
struct LayerPoint {
  const LayerFace* face;
  glm::vec2 weights;
  float squaredDistance;
  Color color;
  bool isInCell;  // Whether the face is; the point need not be.
};

bool areOneSurface(const LayerFace& a, const LayerFace& b);
/// Whether two faces are of one surface, and face about the same way.
bool areOneLayer(const LayerFace& a, const LayerFace& b);

bool areOpposite(const LayerFace& a, const LayerFace& b);

// `points` are those of one cell, nearest first.

/// Whether they are of several surfaces or of both sides of a wall, and not just round a corner.
bool areLayered(const Surfaces& surfaces, std::span<const LayerPoint> points);

/// Whether seenInstead may give another colour than that of the nearest point. It casts fewer rays.
bool mayChangeColor(const Surfaces& surfaces, std::span<const LayerPoint> points);

/// The point that a viewer sees in place of `start`, which may be that point itself.
const LayerPoint& seenInstead(const Surfaces& surfaces, std::span<const LayerPoint> points,
                              const LayerPoint& start);

}  // namespace voxpipe
