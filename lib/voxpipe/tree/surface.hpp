#pragma once

#include <compare>
#include <span>
#include <vector>

#include "voxpipe/tree/neighbourhood.hpp"
#include "voxpipe/tree/stream.hpp"

// Channel::kSurface is Hermite data (Ju et al. 2002) on the lattice of cell centres. A *sample* is
// a centre, and is inside or outside. An *edge* runs from a sample to the next along +x, +y or +z,
// and belongs to the former. A *point* is where the surface crosses an edge. An edge may have
// several, so that sheets and ridges between the samples are known (Ho et al. 2005).

namespace voxpipe {

/// A point lies 1 to kEdgeSteps - 1 steps along its edge.
inline constexpr int kEdgeSteps = 1024;
inline constexpr int kMaxPointsOnEdge = 4;

std::uint32_t packNormal(const Vec3& direction);
/// Of the opposite direction.
constexpr std::uint32_t reversedNormal(std::uint32_t packed) {
  return ((0 - packed) & 0x3ff) | ((0 - (packed >> 10)) & 0x3ff) << 10 |
         ((0 - (packed >> 20)) & 0x3ff) << 20;
}

/// Of unit length but for rounding, or zero.
inline glm::vec3 unpackNormal(std::uint32_t packed) {
  const auto field = [&](int axis) {
    return static_cast<float>(static_cast<std::int32_t>(packed << (22 - 10 * axis)) >> 22);
  };
  return glm::vec3(field(0), field(1), field(2)) * (1.0F / 511);
}

/// Ordered by the sample's z, y and x, then by axis, then by step.
class EdgePoint {
 public:
  /// Samples count from a brick's corner, and lie in -kBias to 127 - kBias.
  static constexpr int kBias = 8;

  EdgePoint() = default;
  /// `normal` is packed as Value::kNormalWord is, and faces the air; 0 if it is not known.
  constexpr EdgePoint(Coord sample, int axis, int step, std::uint32_t normal)
      : bits_(static_cast<std::uint64_t>(edgeOf(sample, axis)) << 40 |
              static_cast<std::uint64_t>(step) << 30 | normal) {}

  /// One number for each edge, in their order.
  static constexpr std::uint32_t edgeOf(Coord sample, int axis) {
    return static_cast<std::uint32_t>(
        (((sample.z + kBias) << 7 | (sample.y + kBias)) << 7 | (sample.x + kBias)) << 2 | axis);
  }
  static constexpr Coord sampleOf(std::uint32_t edge) {
    const auto bits = static_cast<std::int32_t>(edge);
    return Coord{bits >> 2 & 127, bits >> 9 & 127, bits >> 16} - Coord::all(kBias);
  }

  constexpr std::uint32_t edge() const { return static_cast<std::uint32_t>(bits_ >> 40); }
  constexpr Coord sample() const { return sampleOf(edge()); }
  constexpr int axis() const { return static_cast<int>(edge() & 3); }
  constexpr int step() const { return static_cast<int>(bits_ >> 30) & (kEdgeSteps - 1); }
  constexpr std::uint32_t packedNormal() const {
    return static_cast<std::uint32_t>(bits_) & 0x3fffffff;
  }

  glm::vec3 normal() const { return unpackNormal(packedNormal()); }

  /// A normal of half length says that the surface is round there, however tightly it turns. It
  /// marks a tube that stands for a wire, and is wider than that.
  bool isRound() const { return packedNormal() != 0 && glm::dot(normal(), normal()) < 0.5F; }
  EdgePoint asRound() const {
    Value halved;
    halved.setVertex(Vec3(normal()) / 4.0);
    return {sample(), axis(), step(), halved.words[Value::kVertexWord]};
  }

  /// The cell that it lies in, and the one at the other end of its edge.
  constexpr Coord nearCell() const {
    return sample() + Coord::along(axis(), step() > kEdgeSteps / 2);
  }
  constexpr Coord farCell() const {
    return sample() + Coord::along(axis(), step() <= kEdgeSteps / 2);
  }

  constexpr EdgePoint reversed() const {
    return {sample(), axis(), step(), reversedNormal(packedNormal())};
  }

  constexpr EdgePoint movedBy(Coord by) const {
    EdgePoint moved;
    moved.bits_ = bits_ + (static_cast<std::uint64_t>((by.z * 128 + by.y) * 128 + by.x) << 42);
    return moved;
  }

  friend constexpr auto operator<=>(EdgePoint, EdgePoint) = default;

 private:
  std::uint64_t bits_;
};

/// The points of one brick's edges, in order, with no two at one place.
using EdgePoints = std::vector<EdgePoint>;
using PointsRef = std::shared_ptr<const EdgePoints>;

/// Where the number of an edge's points is odd though its ends are alike, or the reverse, the
/// surface is cut off: it also crosses the middle of that edge, squarely.
struct RegionSurface {
  /// The samples that are inside, as voxels without values. May be null.
  RegionRef inside;
  /// The slots of the bricks that have points, and the points of each.
  Mask crossed;
  std::vector<PointsRef> points;

  PointsRef pointsRefOf(int slot) const {
    return crossed.test(slot) ? points[crossed.rank(slot)] : nullptr;
  }
  std::span<const EdgePoint> pointsOf(int slot) const {
    return crossed.test(slot) ? *points[crossed.rank(slot)] : std::span<const EdgePoint>();
  }
};

/// Either may be null.
struct BrickSurface {
  BrickRef inside;
  PointsRef points;
};

/// Null if there are none.
PointsRef share(EdgePoints points);

/// Makes the bricks in `slots` in parallel; the other slots of `tiles` are inside throughout.
/// Null if nothing comes of it.
SurfaceRef makeSurface(const Mask& tiles, const Mask& slots,
                       const std::function<BrickSurface(int slot)>& makeBrick);

/// The region's voxels with that surface in place of their own. Any of the three may be null.
RegionRef withSurface(RegionRef region, SurfaceRef surface);

const RegionSurface* surfaceAt(const Tree& tree, Coord regionKey);
inline Slot<Region> insideOf(const RegionSurface* surface) {
  return Slot<Region>(surface != nullptr ? surface->inside.get() : nullptr);
}

Stream withoutSurface(Stream input);
Tree withoutSurface(Tree tree);

/// The surface of a region and of the 26 around it. Valid while the tree is.
class SurfaceAround {
 public:
  SurfaceAround(const Tree& tree, Coord key);

  /// Null where there is none.
  const RegionSurface* at(Coord offset) const;
  const Neighbourhood<Region>& inside() const { return inside_; }
  /// `brick` counts from the centre's first; each part is in -8..15.
  std::span<const EdgePoint> points(Coord brick) const;

  /// The centre's slots whose bricks have a cube of eight samples, starting in them, that the
  /// surface may pass through.
  Mask bricksWithCubes() const;

 private:
  std::array<const RegionSurface*, 27> surfaces_{};
  Neighbourhood<Region> inside_;
};

/// The centre's slots in which some group of 2 x 2 x 2 cells starts that may be partly set.
Mask bricksWithMixedGroups(const Neighbourhood<Region>& regions);

}  // namespace voxpipe
