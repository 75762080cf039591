// Surfaces that face different ways are compared by how open to view they are. Those that face the
// same way are compared in place, since a decal hides only the part of a wall that lies under it.

#include "voxpipe/voxelize/paint/layers.hpp"

#include <algorithm>
#include <cmath>

namespace voxpipe {
namespace {

/// Cosines between normals.
constexpr double kAlike = 0.5;
constexpr double kParallelLayers = 0.95;
/// How many times as open a face must be to win: over its own back, and over one beside it, which
/// a viewer can see at the same time.
constexpr double kOverOpposite = 1.3;
constexpr double kOverBeside = 2;
constexpr double kOpennessNoise = 0.02;
/// The tangent of how far off its normal a face still covers a point, so that the folds between
/// the triangles of a curved cover have no gaps.
constexpr double kCoverSpread = 0.7;
/// Bounds the work in a cell that is crowded with surfaces.
constexpr int kMostRivals = 12;
constexpr int kMostCovers = 4;

TriangleFrame frameOf(const Sight::Face& face, const Vec3& corner) {
  return {face[0] - corner, face[1] - corner, face[2] - corner};
}

double cosineOf(const LayerFace& a, const LayerFace& b) { return glm::dot(a.normal, b.normal); }

bool isMoreOpen(const Surfaces& surfaces, const LayerFace& one, const LayerFace& other) {
  const double factor = areOpposite(one, other) ? kOverOpposite : kOverBeside;
  const double needed = factor * surfaces.opennessOf(other.triangle) + kOpennessNoise;
  return needed < 1 && surfaces.opennessOf(one.triangle) > needed;
}

const LayerPoint* mostOpen(const Surfaces& surfaces, std::span<const LayerPoint> points,
                           const LayerPoint* best) {
  std::array<Surfaces::Tag, kMostRivals> tried;
  auto* end = tried.begin();
  for (const LayerPoint& rival : points) {
    const LayerFace& face = *rival.face;
    if (cosineOf(face, *best->face) > kAlike || std::find(tried.begin(), end, face.tag) != end) {
      continue;
    }
    if (isMoreOpen(surfaces, face, *best->face)) best = &rival;
    *end++ = face.tag;
    if (end == tried.end()) break;
  }
  return best;
}

/// How far out from `point` of `under` the face lies, if it hides that point; else negative.
double heightOfCover(const Surfaces& surfaces, const LayerFace& face, const LayerFace& under,
                     const Vec3& point) {
  const double tolerance = surfaces.tolerance();
  const double height = glm::dot(face.frame.corner - point, face.normal);
  if (height < -tolerance) return -1;
  const double cosine = cosineOf(face, under);
  const bool coincides = height <= tolerance;
  if (coincides ? face.triangle > under.triangle || std::abs(cosine) < kParallelLayers
                : cosine < -kAlike) {
    return -1;
  }

  const Vec2 weights = face.frame.nearestWeights(point);
  const double aside = glm::distance(face.frame.pointAt(weights), point + face.normal * height);
  if (cosine > kAlike) {
    return aside <= tolerance + kCoverSpread * height ? std::max(height, 0.0) : -1;
  }
  // A face at an angle hides only what is well behind it, and not its neighbour round a corner.
  const bool isBehind = coincides
                            ? aside <= tolerance
                            : std::min({weights.x, weights.y, 1 - weights.x - weights.y}) > 1e-4;
  return isBehind && !isMoreOpen(surfaces, under, face) ? std::max(height, 0.0) : -1;
}

const LayerPoint* outermostCover(const Surfaces& surfaces, std::span<const LayerPoint> points,
                                 const LayerPoint& under) {
  const Vec3 point = under.face->frame.pointAt(under.weights);
  const LayerPoint* best = nullptr;
  double greatest = -1;
  for (const LayerPoint& other : points) {
    if (areOneSurface(*other.face, *under.face)) continue;
    if (const double height = heightOfCover(surfaces, *other.face, *under.face, point);
        height > greatest) {
      greatest = height;
      best = &other;
    }
  }
  return best;
}

}  // namespace

LayerFace::LayerFace(const Surfaces& surfaces, std::uint32_t index, Coord corner)
    : triangle(index),
      tag(surfaces.tagOf(index)),
      frame(frameOf(surfaces.faceOf(index), toVec3(corner))),
      normal(unitOrZero(glm::cross(frame.first, frame.second))) {}

bool areOneSurface(const LayerFace& a, const LayerFace& b) {
  return Surfaces::surfaceOf(a.tag) == Surfaces::surfaceOf(b.tag);
}

bool areOneLayer(const LayerFace& a, const LayerFace& b) {
  return areOneSurface(a, b) && cosineOf(a, b) > kAlike;
}

bool areOpposite(const LayerFace& a, const LayerFace& b) { return cosineOf(a, b) < -kAlike; }

bool areLayered(const Surfaces& surfaces, std::span<const LayerPoint> points) {
  const LayerFace& nearest = *points[0].face;
  return std::ranges::any_of(points, [&](const LayerPoint& point) {
    const LayerFace& face = *point.face;
    if (!areOneSurface(face, nearest)) return true;
    return areOpposite(face, nearest) &&
           glm::dot(face.frame.pointAt(point.weights) - nearest.frame.corner, nearest.normal) <=
               surfaces.tolerance();
  });
}

bool mayChangeColor(const Surfaces& surfaces, std::span<const LayerPoint> points) {
  thread_local std::vector<LayerPoint> others;
  others.assign(1, points[0]);
  for (const LayerPoint& point : points) {
    if (point.color != points[0].color) others.push_back(point);
  }
  return &seenInstead(surfaces, others, others[0]) != others.data();
}

const LayerPoint& seenInstead(const Surfaces& surfaces, std::span<const LayerPoint> points,
                              const LayerPoint& start) {
  const auto outermost = [&](const LayerPoint* point) {
    for (int i = 0; i < kMostCovers; ++i) {
      const LayerPoint* cover = outermostCover(surfaces, points, *point);
      if (cover == nullptr) break;
      point = cover;
    }
    return point;
  };
  const LayerPoint* ofOneSide = outermost(&start);
  const LayerPoint* open = mostOpen(surfaces, points, ofOneSide);
  return open == ofOneSide ? *open : *outermost(open);
}

}  // namespace voxpipe
