#include "voxpipe/ops/offset.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/surface/distance.hpp"
#include "voxpipe/surface/support.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// The cells that have their centre inside and, if `isWhole`, those that hold a point.
RegionRef voxelsOf(const Tree& window, Coord key, bool isWhole) {
  const SurfaceAround surface(window, key);
  const Slot<Region>& inside = surface.inside().centre();
  if (!isWhole) return inside.share();
  const Mask crossed = bricksNearPoints(surface);
  RegionBuilder builder;
  (inside.mask() & ~crossed).forEach([&](int slot) { builder.add(slot, inside[slot]); });
  addChildren(builder, crossed, [&](int slot) {
    Lattice& lattice = threadScratch<Lattice>();
    lattice.load(surface, slot, 1);
    for (const EdgePoint point : lattice.points) {
      // One on a cell's side belongs to the solid cell.
      if (point.step() != kEdgeSteps / 2 || !lattice.inside.test(point.farCell())) {
        lattice.inside.set(point.nearCell());
      }
    }
    return lattice.inside.pack();
  });
  const Region* own = window.region(key).node();
  return withSurface(builder.build(), own != nullptr ? own->surface() : nullptr);
}

Tree offsetSurface(const SurfaceDistance& source, double distance, const Progress& progress) {
  const std::vector<Coord> keys = source.regionsWithin(distance);
  const auto makeField = [&]() -> Field {
    return [probe = SurfaceDistance::Probe(source, 0), distance](const Vec3& point) mutable {
      const FieldValue value = probe(point);
      return FieldValue{value.distance - distance, value.gradient};
    };
  };
  Tree result({{}, {Channel::kSurface}});
  double done = 0;
  for (const Coord key : keys) {
    progress(done++ / static_cast<double>(keys.size()));
    if (!source.empty()) result.setRegion(key, withSurface({}, surfaceOfField(makeField, key)));
  }
  return result;
}

}  // namespace

Tree offset(const Tree& tree, double distance, const Progress& progress) {
  if (!(std::abs(distance) <= kMaxMorphSteps)) {
    throw Error(
        ErrorKind::kInvalidOption,
        fmt::format("an offset of {} cells is over the limit of {}", distance, kMaxMorphSteps));
  }
  if (distance == 0) return tree;
  if (const Box bounds = boundsOf(tree); distance > 0 && !bounds.empty()) {
    const Box reached = grown(bounds, static_cast<int>(std::ceil(distance)));
    for (const Coord corner : {reached.min, reached.max}) {
      requireInRange(corner.x, corner.y, corner.z);
    }
  }
  const SurfaceDistance source(tree);
  const TreeInfo& info = tree.info();
  Value common = commonValueOf(tree);
  common.words[Value::kVertexWord] = 0;
  Tree filled =
      collect(mapWindow(streamOf(offsetSurface(source, distance, progress)), info, kAdjacentRegions,
                        [&](const Tree& window, Coord key) {
                          RegionRef voxels =
                              voxelsOf(window, key, info.channels.has(Channel::kSurface));
                          if (!voxels || info.channels.words() == 0) return voxels;
                          return overlay(*mapValues(*voxels, [&](const Value&) { return common; }),
                                         tree.region(key), info.channels);
                        }));

  bool isUniform = true;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second, [&](const Value& value, std::uint64_t /*voxels*/) {
      isUniform &= value == common;
    });
  }
  if (isUniform) return filled;
  const auto makeBacktrace = [&]() -> Backtrace {
    return [probe = SurfaceDistance::Probe(source, 0.01F)](const Vec3& point) mutable {
      return probe.nearestTo(point - 0.5) + 0.5;
    };
  };
  const Tree donors = skinOf(tree);
  return dress(filled, {donors, makeBacktrace, [](Value value, Coord /*donor*/, Coord /*cell*/) {
                          value.words[Value::kVertexWord] = 0;
                          return value;
                        }});
}

}  // namespace voxpipe
