#pragma once

#include <optional>
#include <vector>

#include "voxpipe/surface/face_contour.hpp"
#include "voxpipe/surface/flat_sides.hpp"
#include "voxpipe/surface/lattice.hpp"

// A *cube* lies between eight samples. Places in it run from 0 to 1.

namespace voxpipe {

/// The edge of a cube along `axis` that starts at `corner`, from 0 to 11.
constexpr int cubeEdge(Coord corner, int axis) {
  return 4 * axis + corner[(axis + 1) % 3] + 2 * corner[(axis + 2) % 3];
}
constexpr Coord startOfCubeEdge(int edge) {
  const int axis = edge / 4;
  return Coord::along((axis + 1) % 3, edge & 1) + Coord::along((axis + 2) % 3, edge >> 1 & 1);
}

/// The corner of a cube at which side k of its face in `direction` starts. Seen from the positive
/// end of the axis, the sides run counter-clockwise.
constexpr Coord faceCorner(int direction, int k) {
  const int axis = direction / 2;
  return Coord::along(axis, direction % 2) + Coord::along((axis + 1) % 3, (k + 1) >> 1 & 1) +
         Coord::along((axis + 2) % 3, k >> 1 & 1);
}
constexpr int faceEdge(int direction, int k) {
  return cubeEdge(lowest(faceCorner(direction, k), faceCorner(direction, k + 1)),
                  (direction / 2 + 1 + k % 2) % 3);
}
constexpr bool isCornerSet(unsigned corners, Coord corner) {
  return (corners >> (corner.x + 2 * corner.y + 4 * corner.z) & 1) != 0;
}

/// The surface in one cube: first its outline on the faces, then its triangles.
struct Cube {
  struct Vertex {
    enum Kind : std::uint8_t { kOnEdge, kOnFace, kWithin };

    Vec3 place;
    Vec3 normal{0};  // Zero where it is not known.
    Kind kind = kWithin;
    /// Which edge, or the direction of which face; and which of those that lie there.
    int where = 0;
    int ordinal = 0;
    /// The next of the outline, counter-clockwise from the air.
    int next = 0;
    bool isCrease = false;
    bool isRound = false;
  };
  using Triangle = std::array<int, 3>;

  unsigned insideCorners = 0;
  /// As in ContourLimits. A face has a margin of its own, since two cubes must agree on it.
  double tolerance = 0;
  double margin = 0;
  std::array<double, kDirectionCount> faceMargins{};
  /// The part of it in which a vertex may be guessed to lie.
  Vec3 low{0};
  Vec3 high{1};
  /// Those on edges come first, by edge and along it.
  std::vector<Vertex> vertices;
  std::array<int, 13> firstOfEdge{};

  /// The vertices of the closed loops, one loop after another, and where each ends.
  std::vector<int> outline;
  std::vector<std::size_t> loopEnds;

  std::vector<Triangle> triangles;

  std::span<const int> loop(std::size_t i) const {
    const std::size_t start = i == 0 ? 0 : loopEnds[i - 1];
    return std::span(outline).subspan(start, loopEnds[i] - start);
  }
  int add(const Vec3& place) {
    vertices.push_back({place});
    return static_cast<int>(vertices.size()) - 1;
  }

  /// Calls `visit(int vertex, int side)` for the points on the rim of a face, in its order.
  template <class Visit>
  void forEachOnRim(int direction, Visit&& visit) const {
    for (int side = 0; side < 4; ++side) {
      const int edge = faceEdge(direction, side);
      const int count = firstOfEdge[edge + 1] - firstOfEdge[edge];
      for (int i = 0; i < count; ++i) {
        visit(firstOfEdge[edge] + (side < 2 ? i : count - 1 - i), side);
      }
    }
  }

  /// Sets `low` and `high` from sides that count from the cube's first corner. They leave enough
  /// room for the margins, and each axis goes by its own sides alone, so that neighbours agree.
  void keepWithin(const FlatSides& sides) {
    constexpr double kLeastRoom = 0.25;
    low = glm::clamp(sides.low, 0.0, 1 - kLeastRoom);
    high = glm::clamp(sides.high, low + kLeastRoom, Vec3(1));
  }

  /// From the vertices on its edges, finds the outline. It starts at this sample of the lattice.
  void trace(const Lattice& lattice, Coord sample);
};

/// A loop gets a vertex in its middle if a diagonal bulges by this many tolerances.
inline constexpr double kDiagonalTolerances = 1.5;

/// The point nearest to the tangent planes of a loop, which may be outside the cube.
Vec3 cornerOf(const Cube& cube, std::span<const int> loop);

/// Spans the outline by triangles that meet only in their shared sides and corners, and touch the
/// cube's faces only along it. A `tip` is the apex for a sole loop, in the cube beyond a blank
/// face.
void fillCube(Cube& cube, const std::optional<Vec3>& tip);

}  // namespace voxpipe
