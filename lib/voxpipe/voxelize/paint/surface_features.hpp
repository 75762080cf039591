#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The normals of a mesh's surface. `welded` are its triangles after weld().
class SurfaceNormals {
 public:
  SurfaceNormals() = default;
  SurfaceNormals(const Mesh& mesh, const std::vector<Corners>& welded, Normals kind);

  /// Of any length; `weights` as in TriangleFrame. `isReversed` turns any but the mesh's own.
  Vec3 at(const Mesh& mesh, std::size_t triangle, const Vec2& weights, bool isReversed) const;

 private:
  Normals kind_ = Normals::kFlat;
  std::vector<glm::vec3> computed_;  // For each position.
};

/// Bit i: the edge from corner i is sharp. Bit 3 + i: corner i is where sharp edges meet or bend.
using Sharpness = std::uint8_t;

std::vector<Sharpness> findSharpness(const Mesh& mesh, const std::vector<Corners>& welded);

/// A candidate for a cell's vertex; the lowest is the best.
struct CellVertex {
  enum Kind { kCorner, kEdge, kFace, kOutside, kNone };

  Kind kind = kNone;
  double squaredDistance = 0;
  Vec3 fromCentre{0};

  friend bool operator<(const CellVertex& a, const CellVertex& b) {
    return a.kind != b.kind ? a.kind < b.kind : a.squaredDistance < b.squaredDistance;
  }
};

/// The triangle's best point in the cell around `centre`.
CellVertex findCellVertex(const TriangleFrame& frame, Sharpness sharpness, const Vec3& centre);

}  // namespace voxpipe
