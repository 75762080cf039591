#include "voxpipe/ops/resample.hpp"

#include <cmath>
#include <set>

#include <fmt/core.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

constexpr double kMaxSurface = 2e10;

Value centred(Value value) {
  value.words[Value::kVertexWord] = 0;
  return value;
}

/// Works from the top down, and stops where the source is empty or has one value.
class Resampler {
 public:
  Resampler(const Tree& source, const Grid& grid)
      : source_(source),
        scale_(grid.size / source.info().grid.size),
        offset_(source.info().grid.toGrid(grid.origin)) {}

  template <class Node>
  Ref<Node> make(Coord corner) const {
    const Box cells{sourceCell(corner), sourceCell(corner + Coord::all((1 << kShiftOf<Node>)-1))};
    if (const auto [isUniform, value] = survey(cells); isUniform) {
      return value ? Node::filled(*value) : Ref<Node>();
    }
    if constexpr (std::is_same_v<Node, Leaf>) {
      return sampleLeaf(corner);
    } else {
      using Child = typename Node::Child;
      BranchBuilder<Node> builder;
      addChildren(builder, kFullMask, [&](int index) {
        return make<Child>(corner + (slotCoord(index) << kShiftOf<Child>));
      });
      return builder.build();
    }
  }

 private:
  struct Survey {
    bool isUniform;
    std::optional<Value> value;  // Nothing for air.
  };

  /// A centre exactly on a border belongs to the higher cell, in spite of rounding.
  Coord sourceCell(Coord cell) const {
    const Vec3 place = glm::clamp(glm::floor(offset_ + scale_ * (toVec3(cell) + 0.5) + 1e-7),
                                  -kCoordLimit - 1.0, double{kCoordLimit});
    return {static_cast<std::int32_t>(place.x), static_cast<std::int32_t>(place.y),
            static_cast<std::int32_t>(place.z)};
  }

  template <class Node>
  static Survey surveySlot(const Slot<Node>& slot) {
    if (slot.isEmpty()) return {true, std::nullopt};
    std::optional<Value> value = slot.isTile() ? slot.tileValue() : slot.node()->asTile();
    return {value.has_value(), value};
  }

  /// Looks at a few slots of about the box's size, so it may miss that the box is uniform.
  Survey survey(const Box& cells) const {
    const std::int64_t extent = std::max({cells.extent(0), cells.extent(1), cells.extent(2)});
    int shift = 0;
    while (extent > std::int64_t{3} << shift) shift += 3;
    if (shift > kRegionShift) return {false, std::nullopt};

    std::optional<Survey> all;
    ReadAccessor accessor(source_);
    Box{cells.min >> shift, cells.max >> shift}.forEach([&](Coord key) {
      if (all && !all->isUniform) return;
      Survey one = shift == 0             ? Survey{true, accessor.get(key)}
                   : shift == kLeafShift  ? surveySlot(accessor.leafOf(key << shift))
                   : shift == kBrickShift ? surveySlot(source_.brick(key))
                                          : surveySlot(source_.region(key));
      if (one.value) one.value = centred(*one.value);
      one.isUniform &= !all || all->value == one.value;
      all = one;
    });
    return *all;
  }

  LeafRef sampleLeaf(Coord corner) const {
    std::array<Coord, 8> diagonal;
    for (int i = 0; i < 8; ++i) diagonal[i] = sourceCell(corner + Coord::all(i));
    ReadAccessor accessor(source_);
    LeafBuilder builder;
    for (int index = 0; index < kSlotCount; ++index) {
      const auto [x, y, z] = slotCoord(index);
      if (const auto value = accessor.get({diagonal[x].x, diagonal[y].y, diagonal[z].z})) {
        builder.set(index, centred(*value));
      }
    }
    return builder.build();
  }

  const Tree& source_;
  double scale_;
  Vec3 offset_;
};

/// From the nodes' faces, so more than the truth.
double estimateSurface(const Tree& tree) {
  double surface = 0;
  for (const auto& [key, region] : tree.regions()) {
    const Box bounds = boundsOf(key, *region);
    for (int axis = 0; axis < 3; ++axis) {
      surface += static_cast<double>(bounds.extent(axis) * bounds.extent((axis + 1) % 3));
    }
  }
  return surface;
}

}  // namespace

RegionRef resampleRegion(const Tree& source, const Grid& grid, Coord key) {
  return Resampler(source, grid).make<Region>(key << kRegionShift);
}

Stream resample(Tree tree, const Grid& grid) {
  if (!grid.isValid()) throw Error("the grid is not valid: " + describe(grid));
  const Grid& from = tree.info().grid;
  const double ratio = from.size / grid.size;
  if (const double surface = estimateSurface(tree) * ratio * ratio;
      ratio > 1 && !(surface <= kMaxSurface)) {
    throw Error(fmt::format(
        "cells {:g} times smaller would make about {:.2g} surface voxels, over the limit of {:g}",
        ratio, surface, kMaxSurface));
  }

  const auto moved = [&](Coord corner) { return grid.toGrid(from.toWorld(toVec3(corner))); };
  auto keys = std::make_shared<std::set<Coord>>();
  for (const auto& [key, region] : tree.regions()) {
    const Box bounds = boundsOf(key, *region);
    Box{cellAt(moved(bounds.min) + 0.25) >> kRegionShift,
        cellAt(moved(bounds.max + Coord::all(1)) - 0.25) >> kRegionShift}
        .forEach([&](Coord target) { keys->insert(target); });
  }

  TreeInfo info = tree.info();
  info.grid = grid;
  return generateRegions(
      std::move(info),
      [keys] {
        return keys->empty() ? std::nullopt : std::optional(keys->extract(keys->begin()).value());
      },
      [source = std::move(tree), grid](Coord key) { return resampleRegion(source, grid, key); });
}

}  // namespace voxpipe
