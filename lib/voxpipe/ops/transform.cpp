#include "voxpipe/ops/transform.hpp"

#include <cmath>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/resample.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/tree/tree_builder.hpp"

namespace voxpipe {
namespace {

Tree withoutValues(const Tree& tree) {
  Tree bare({tree.info().grid, {}});
  for (const auto& [key, region] : tree.regions()) {
    bare.setRegion(key,
                   withSurface(mapValues(*region, [](const Value&) { return Value{}; }), nullptr));
  }
  return bare;
}

/// The voxels of parts that the result's centres could miss.
Tree thinPartsOf(const Tree& bare, double scale) {
  const int steps = static_cast<int>(std::min(std::ceil(0.6 / scale), kMaxMorphSteps / 2.0));
  return csg(SetOperation::kSubtract, bare,
             dilate(erode(bare, steps, Neighbours::kAll), steps + 1, Neighbours::kAll));
}

/// Finds the cells that a thin voxel needs, besides those that have their centre in the source.
class Plugger {
 public:
  Plugger(const Tree& resampled, const Affine& toResult)
      : centres_(resampled), toResult_(toResult), toSource_(toResult.inverse()) {}

  void add(Coord voxel, std::vector<Coord>& cells) {
    const auto [low, high] = toResult_.boundsOf(toVec3(voxel), toVec3(voxel) + 1.0);
    const Box around{cellAt(low - 0.5), cellAt(high - 0.5)};
    const Coord own = cellAt((low + high) / 2.0);
    bool isShown = centres_.isSet(own);
    // Air must not pass from one centre to the next through the voxel.
    around.forEach([&](Coord cell) {
      if (centres_.isSet(cell)) return;
      const Vec3 from = toSource_(toVec3(cell) + 0.5) - toVec3(voxel);
      for (int axis = 0; axis < 3; ++axis) {
        const std::optional<double> along = passageOf(from, toSource_.linear[axis]);
        if (!along || centres_.isSet(cell + Coord::along(axis))) continue;
        cells.push_back(cell + Coord::along(axis, *along < 0.5 ? 0 : 1));
        isShown = true;
      }
    });
    if (!isShown && toResult_.scale() < 2) cells.push_back(own);
  }

 private:
  /// The middle of the part of a segment that is in the unit cube, from 0 to 1.
  static std::optional<double> passageOf(const Vec3& from, const Vec3& step) {
    double first = 0;
    double last = 1;
    for (int axis = 0; axis < 3; ++axis) {
      if (step[axis] == 0) {
        if (from[axis] < -1e-7 || from[axis] >= 1 - 1e-7) return std::nullopt;
        continue;
      }
      const auto [a, b] = std::minmax({-from[axis] / step[axis], (1 - from[axis]) / step[axis]});
      first = std::max(first, a);
      last = std::min(last, b);
    }
    return first <= last ? std::optional((first + last) / 2) : std::nullopt;
  }

  ReadAccessor centres_;
  Affine toResult_;
  Affine toSource_;
};

Tree plugsFor(const Tree& thin, const Tree& resampled, const Affine& toResult) {
  TreeBuilder plugs(resampled.info());
  for (const auto& entry : thin.regions()) {
    std::vector<std::vector<Coord>> cells(kSlotCount);
    parallelFor(kSlotCount, [&](std::size_t slot) {
      Plugger plugger(resampled, toResult);
      const Coord corner = (entry.first * 8 + slotCoord(static_cast<int>(slot))) << kBrickShift;
      forEachColorIn(thin, Box::cube(corner, 1 << kBrickShift),
                     [&](Coord voxel, Color /*color*/) { plugger.add(voxel, cells[slot]); });
    });
    for (const std::vector<Coord>& ofBrick : cells) {
      for (const Coord cell : ofBrick) plugs.set(cell, {});
    }
  }
  return std::move(plugs).build();
}

}  // namespace

Tree transformVoxels(const Tree& source, const Affine& toResult, const Grid& grid,
                     double maxSurface) {
  const Tree bare = withoutValues(source);
  const Tree centres = collect(resample(bare, toResult.inverse(), grid, maxSurface));
  const Tree plugs = plugsFor(thinPartsOf(bare, toResult.scale()), centres, toResult);
  return withValuesOf(csg(SetOperation::kUnion, centres, plugs), source, toResult);
}

Tree withValuesOf(const Tree& shape, const Tree& source, const Affine& toResult) {
  TreeInfo info = source.info();
  info.grid = shape.info().grid;
  info.channels.remove(Channel::kSurface);
  info.channels = info.channels | shape.info().channels;
  if (info.channels.words() == 0) return collect(mapRegions(streamOf(shape), info));

  const Affine toSource = toResult.inverse();
  const auto turnNormal = [&](Value value) {
    if (value.hasNormal()) value.setNormal(toResult.linear * value.normal());
    return value;
  };
  Value common = commonValueOf(source);
  common.words[Value::kVertexWord] = 0;
  const Tree inner =
      collect(resample(source, toSource, info.grid, std::numeric_limits<double>::infinity()));
  const Tree filled = collect(mapRegions(streamOf(shape), info, [&](const PlacedRegion& placed) {
    const RegionRef plain = mapValues(*placed.region, [&](const Value&) { return common; });
    const RegionRef taken = overlay(*plain, inner.region(placed.key), info.channels);
    return info.channels.has(Channel::kNormal) ? mapValues(*taken, turnNormal) : taken;
  }));

  // Where many voxels become one, their mean is taken.
  Stream coarser = streamOf(skinOf(source));
  double donorSize = 1;
  while (donorSize * toResult.scale() < 0.7) {
    coarser = lod(std::move(coarser));
    donorSize *= 2;
  }
  const Tree donors = collect(coarser);
  const auto backtrace = [&](const Vec3& point) { return toSource(point) / donorSize; };
  return dress(filled, {donors, [&] { return Backtrace(backtrace); },
                        [&](const Value& value, Coord donor, Coord cell) {
                          Value adapted = turnNormal(value);
                          if (!info.channels.has(Channel::kVertex)) return adapted;
                          const Vec3 vertex = (toVec3(donor) + 0.5 + value.vertex()) * donorSize;
                          adapted.setVertex(toResult(vertex) - toVec3(cell) - 0.5);
                          return adapted;
                        }});
}

}  // namespace voxpipe
