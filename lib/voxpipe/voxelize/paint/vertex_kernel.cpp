#include "voxpipe/voxelize/paint/vertex_kernel.hpp"

#include "voxpipe/core/simd_dispatch.hpp"
#include "voxpipe/tree/signed_fields.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"
#include "voxpipe/voxelize/raster/cell_lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

/// Far more than rounding can move a weight; and a cut along an edge, in cells or steps.
constexpr double kSlack = 1e-7;
constexpr double kCloseCall = 1e-4;

/// Where a plane cuts the edges of cells.
class Section {
 public:
  explicit Section(const TriangleFrame& frame)
      : normal_(unitOrZero(glm::cross(frame.first, frame.second))) {
    for (int axis = 0; axis < 3; ++axis) {
      // An edge along the plane gets a cut far beyond its ends.
      slopes_[axis] = std::abs(normal_[axis]) > 1e-12 ? 1 / normal_[axis] : 1e12;
    }
  }

  /// The mean of the cuts in one cell; all is from its centre. `margin` falls below kCloseCall if
  /// the plane misses, or if rounding might give a clipped polygon other corners.
  HWY_INLINE Reals3 meanFor(const Reals3& onPlane, Reals& margin) const {
    const Reals height = dot(all(normal_), onPlane);
    std::array<Reals, 3> sums{all(0), all(0), all(0)};
    Reals count = all(0);
#pragma GCC unroll 12
    for (int edge = 0; edge < 12; ++edge) {
      const int axis = edge / 4;
      const int u = (axis + 1) % 3;
      const int v = (axis + 2) % 3;
      const double atU = (edge & 1) - 0.5;
      const double atV = (edge >> 1 & 1) - 0.5;
      const Reals along = (height - all(normal_[u] * atU + normal_[v] * atV)) * all(slopes_[axis]);
      const Reals cuts = hn::IfThenElseZero(hn::Abs(along) < all(0.5), all(1));
      margin = hn::Min(margin, hn::Abs(hn::Abs(along) - all(0.5)));
      count = count + cuts;
      sums[axis] = sums[axis] + cuts * along;
      sums[u] = sums[u] + cuts * all(atU);
      sums[v] = sums[v] + cuts * all(atV);
    }
    margin = hn::Min(margin, count - all(2));
    return Reals3{sums[0], sums[1], sums[2]} * (all(1) / hn::Max(count, all(1)));
  }

 private:
  Vec3 normal_;
  Vec3 slopes_{0};
};

HWY_INLINE Reals leastOf(Reals a, Reals b, Reals c) { return hn::Min(hn::Min(a, b), c); }

void faceVertices(const TriangleFrame& frame, bool hasSharpParts, std::span<const BrickCell> cells,
                  const NearestPoints& points, FaceVertices& vertices) {
  // In weights: from here on, no edge of the triangle is in the cell.
  const Vec3 deep = kCellRadius * Vec3(glm::length(frame.toFirst), glm::length(frame.toSecond),
                                       glm::length(frame.toFirst + frame.toSecond));
  const Section section(frame);
  for (std::size_t i = 0; i < cells.size(); i += kLanes) {
    const Reals a = hn::LoadU(kReal, &points.firstWeights[i]);
    const Reals b = hn::LoadU(kReal, &points.secondWeights[i]);
    const Reals c = all(1) - a - b;
    const Reals depth = leastOf(a - all(deep.x), b - all(deep.y), c - all(deep.z));
    const Reals3 onPlane = all(frame.corner) + all(frame.first) * a + all(frame.second) * b -
                           (loadCells(cells, i) + all(Vec3(0.5)));
    const auto isInCell = hn::Max(hn::Max(hn::Abs(onPlane.x), hn::Abs(onPlane.y)),
                                  hn::Abs(onPlane.z)) <= all(0.5 + 1e-9);
    Reals margin = hn::IfThenElseZero(depth > all(kSlack), all(1));
    const Reals3 mean = section.meanFor(onPlane, margin);

    std::array parts{hn::IfThenElse(isInCell, onPlane.x, mean.x),
                     hn::IfThenElse(isInCell, onPlane.y, mean.y),
                     hn::IfThenElse(isInCell, onPlane.z, mean.z)};
    hn::StoreU(parts[0] * parts[0] + parts[1] * parts[1] + parts[2] * parts[2], kReal,
               &vertices.squaredDistances[i]);
    Bits word = hn::Zero(kBits);
    for (int axis = 3; axis-- > 0;) {
      const Reals steps = clamped(parts[axis] * all(2), -1, 1) * all(kFieldSteps);
      const Reals shifted = hn::Abs(steps) + all(0.5);
      margin = hn::Min(margin, hn::Abs(shifted - hn::Round(shifted)));
      const Bits field = toBits(hn::CopySign(hn::Floor(shifted), steps));
      word = hn::Or(hn::ShiftLeft<10>(word), hn::And(field, hn::Set(kBits, 0x3ff)));
    }
    const Reals inside = hasSharpParts ? depth : leastOf(a, b, c);
    const auto isSure =
        hn::IfThenElse(isInCell, inside - all(kSlack), margin - all(kCloseCall)) > all(0);
    hn::StoreU(
        hn::IfThenElse(hn::RebindMask(kBits, isSure), word, hn::Set(kBits, FaceVertices::kUnsure)),
        kBits, &vertices.words[i]);
  }
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

void faceVerticesKernel(const TriangleFrame& frame, bool hasSharpParts,
                        std::span<const BrickCell> cells, const NearestPoints& points,
                        FaceVertices& vertices) {
  vertices.words.resize(points.firstWeights.size());
  vertices.squaredDistances.resize(points.firstWeights.size());
  VOXPIPE_DISPATCH(faceVertices)(frame, hasSharpParts, cells, points, vertices);
}

}  // namespace voxpipe
#endif
