#include "voxpipe/voxelize/paint/nearest_kernel.hpp"

#include "voxpipe/core/simd_dispatch.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"
#include "voxpipe/voxelize/raster/cell_lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

/// The dot product with this gives the place along `edge`, from 0 to 1.
Vec3 alongEdge(const Vec3& edge) {
  const double lengthSquared = glm::dot(edge, edge);
  return lengthSquared > 0 ? edge * (1 / lengthSquared) : Vec3(0);
}

struct Candidate {
  Reals first;
  Reals second;
  Reals squaredDistance;

  template <class LaneMask>
  HWY_INLINE void replaceWhere(LaneMask mask, const Candidate& other) {
    first = hn::IfThenElse(mask, other.first, first);
    second = hn::IfThenElse(mask, other.second, second);
    squaredDistance = hn::IfThenElse(mask, other.squaredDistance, squaredDistance);
  }
};

HWY_INLINE Reals squaredLength(const Reals3& v) { return dot(v, v); }

void nearest(const TriangleFrame& frame, std::span<const BrickCell> cells, NearestPoints& points) {
  const Reals3 corner = all(frame.corner - 0.5);
  const Reals3 first = all(frame.first);
  const Reals3 second = all(frame.second);
  const Reals3 across = all(frame.second - frame.first);
  const Reals3 alongFirst = all(alongEdge(frame.first));
  const Reals3 alongSecond = all(alongEdge(frame.second));
  const Reals3 alongAcross = all(alongEdge(frame.second - frame.first));
  const Reals zero = all(0);
  const Reals largestSum = all(frame.hasArea ? 1 : -1);

  for (std::size_t i = 0; i < cells.size(); i += kLanes) {
    const Reals3 point = loadCells(cells, i) - corner;

    // The three edges and the face are all tried, which is quicker than choosing in each lane.
    const Reals s = clamped(dot(point, alongFirst), 0, 1);
    Candidate best{s, zero, squaredLength(point - first * s)};
    const Reals t = clamped(dot(point, alongSecond), 0, 1);
    const Candidate onSecond{zero, t, squaredLength(point - second * t)};
    best.replaceWhere(onSecond.squaredDistance < best.squaredDistance, onSecond);
    const Reals u = clamped(dot(point - first, alongAcross), 0, 1);
    const Candidate onAcross{all(1) - u, u, squaredLength(point - first - across * u)};
    best.replaceWhere(onAcross.squaredDistance < best.squaredDistance, onAcross);

    const Reals a = dot(point, all(frame.toFirst));
    const Reals b = dot(point, all(frame.toSecond));
    best.replaceWhere(hn::And(hn::Min(a, b) >= zero, a + b <= largestSum),
                      {a, b, squaredLength(point - first * a - second * b)});

    hn::StoreU(best.first, kReal, &points.firstWeights[i]);
    hn::StoreU(best.second, kReal, &points.secondWeights[i]);
    hn::StoreU(best.squaredDistance, kReal, &points.squaredDistances[i]);
  }
}

void texels(const TriangleTexture& texture, std::size_t count, NearestPoints& points) {
  for (std::size_t i = 0; i < count; i += kLanes) {
    const Reals first = hn::LoadU(kReal, &points.firstWeights[i]);
    const Reals second = hn::LoadU(kReal, &points.secondWeights[i]);
    const auto along = [&](int axis) HWY_ATTR {
      const Reals place = all(texture.corner[axis]) + first * all(texture.first[axis]) +
                          second * all(texture.second[axis]);
      return hn::Floor(clamped(place, texture.low[axis], texture.high[axis]));
    };
    const Reals row = all(texture.image->height - 1) - along(1);
    hn::StoreU(toBits(row * all(texture.image->width) + along(0)), kBits, &points.texels[i]);
  }
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

void nearestKernel(const TriangleFrame& frame, std::span<const BrickCell> cells,
                   NearestPoints& points) {
  for (auto* numbers : {&points.firstWeights, &points.secondWeights, &points.squaredDistances}) {
    if (numbers->size() < cells.size() + 8) numbers->resize(cells.size() + 8);
  }
  VOXPIPE_DISPATCH(nearest)(frame, cells, points);
}

void texelsKernel(const TriangleTexture& texture, std::size_t count, NearestPoints& points) {
  points.texels.resize(points.firstWeights.size());
  VOXPIPE_DISPATCH(texels)(texture, count, points);
}

}  // namespace voxpipe
#endif
