#pragma once

#include <span>
#include <vector>

#include "voxpipe/tree/surface.hpp"

namespace voxpipe {

/// A point on the rim of a unit square. The rim runs counter-clockwise from (0, 0).
struct RimPoint {
  Vec2 place;
  Vec2 normal;  // The part of the surface's normal that lies in the square; zero if not known.
  int side;     // From 0 to 3.
  bool isRound;
};

inline constexpr std::size_t kMaxRimPoints = 4 * std::size_t{kMaxPointsOnEdge};

/// The surface's way across the square, with the solid on its left.
struct Chord {
  int from;
  int to;
  std::array<Vec2, 2> bends{};
  int bendCount = 0;
  /// Whether its one bend is a point of a smooth arc, and no crease.
  bool isArc = false;
  /// With two bends, the normal between them: along the square's two axes, and then across it.
  Vec3 between{0};
};

struct FaceContour {
  std::array<Chord, kMaxRimPoints / 2> chords;
  std::size_t count = 0;
};

/// In cells.
struct ContourLimits {
  /// A bend that strays less from its chord is left out.
  double tolerance;
  /// The least distance of a vertex from the side of its square or cube.
  double margin;
  /// The part of the square in which a bend may lie.
  Vec2 low{0};
  Vec2 high{1};
};

/// What lies around a square, in its own axes. Asked only where the surface bends.
class FaceSurroundings {
 public:
  struct Plane {
    Vec3 place;
    Vec3 normal;
  };

  virtual ~FaceSurroundings() = default;
  /// In radians for each cell: how the surface's trace turns in the next square, beyond this point.
  virtual double curvatureBeyond(const RimPoint& point) const = 0;
  /// The tangent planes on the other edges of the square's two cubes.
  virtual std::span<const Plane> planes() = 0;
};

/// How far a surface with these normals at two places strays from the line between them, about.
/// A crease counts for more, since a notch in one catches the eye.
template <class Vector>
auto bulgeBetween(const Vector& place, const Vector& normal, const Vector& otherPlace,
                  const Vector& otherNormal) {
  const Vector turn = otherNormal - normal;
  return std::abs(glm::dot(turn, otherPlace - place)) / (7 * glm::dot(turn, turn) > 1 ? 1 : 4);
}

/// Joins the points, which are in the rim's order, by chords that do not touch, and bend where the
/// tangents at their ends meet (Ho et al. 2005). The result depends on neither cube more than on
/// the other, so both its cubes agree. `startsInside` tells of the corner (0, 0).
FaceContour contourFace(std::span<const RimPoint> rim, bool startsInside,
                        const ContourLimits& limits, FaceSurroundings& around);

/// Corner k is where side k starts.
inline Vec2 rimCorner(int k) { return {(k + 1) >> 1 & 1, k >> 1 & 1}; }

}  // namespace voxpipe
