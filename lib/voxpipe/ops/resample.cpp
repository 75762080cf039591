#include "voxpipe/ops/resample.hpp"

#include <cmath>
#include <set>

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

Value centred(Value value) {
  value.words[Value::kVertexWord] = 0;
  return value;
}

/// Works from the top down, and stops where the source is empty or has one value.
class Resampler {
 public:
  Resampler(const Tree& source, const Affine& toSource) : source_(source), toSource_(toSource) {}

  template <class Node>
  Ref<Node> make(Coord corner) const {
    Box cells;
    for (int i = 0; i < 8; ++i) {
      cells.include(sourceCell(corner + cornerOffset(i) * ((1 << kShiftOf<Node>)-1)));
    }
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
    const Vec3 place = glm::clamp(glm::floor(toSource_(toVec3(cell) + 0.5) + 1e-7),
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

  bool hasRegionNear(const Box& cells) const {
    const Box keys{cells.min >> kRegionShift, cells.max >> kRegionShift};
    return std::any_of(source_.regions().lower_bound(keys.min),
                       source_.regions().upper_bound(keys.max),
                       [&](const auto& entry) { return keys.contains(entry.first); });
  }

  /// Looks at a few slots of about the box's size, so it may miss that the box is uniform.
  Survey survey(const Box& cells) const {
    const std::int64_t extent = std::max({cells.extent(0), cells.extent(1), cells.extent(2)});
    int shift = 0;
    while (extent > std::int64_t{3} << shift) shift += 3;
    if (shift > kRegionShift) return {!hasRegionNear(cells), std::nullopt};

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
    ReadAccessor accessor(source_);
    LeafBuilder builder;
    for (int index = 0; index < kSlotCount; ++index) {
      if (const auto value = accessor.get(sourceCell(corner + slotCoord(index)))) {
        builder.set(index, centred(*value));
      }
    }
    return builder.build();
  }

  const Tree& source_;
  Affine toSource_;
};

/// The faces between the centre's voxels and air.
template <class Node>
double countFaces(const Neighbourhood<Node>& nodes) {
  const Mask& own = nodes.centre().mask();
  double count = 0;
  if constexpr (std::is_same_v<Node, Leaf>) {
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      count += (own & ~withNeighbour(own, nodes.at(stepOf(direction)).mask(), direction)).count();
    }
  } else {
    const Mask hidden =
        enclosedBits([&](Coord offset) -> const Mask& { return nodes.at(offset).tileMask(); });
    (own & ~hidden).forEach([&](int index) { count += countFaces(nodes.around(index)); });
  }
  return count;
}

double countFaces(const Tree& tree) {
  double count = 0;
  for (const auto& entry : tree.regions()) count += countFaces(regionsAround(tree, entry.first));
  return count;
}

/// Calls `visit(Box)` with boxes that hold the slot's voxels: solid, or at most `side` cells wide.
template <class Node, class Visit>
void forEachPart(const Slot<Node>& slot, Coord corner, double side, const Visit& visit) {
  constexpr int kSide = 1 << kShiftOf<Node>;
  if (slot.isTile() || kSide <= side) return visit(Box::cube(corner, kSide));
  slot.mask().forEach([&](int index) {
    const Coord inner = corner + slotCoord(index) * (kSide / 8);
    if constexpr (std::is_same_v<Node, Leaf>) {
      visit(Box{inner, inner});
    } else {
      forEachPart(slot[index], inner, side, visit);
    }
  });
}

}  // namespace

Affine mapBetween(const Grid& from, const Grid& to) {
  return {Matrix(from.size / to.size), to.toGrid(from.origin)};
}

RegionRef resampleRegion(const Tree& source, const Grid& grid, Coord key) {
  return Resampler(source, mapBetween(grid, source.info().grid)).make<Region>(key << kRegionShift);
}

Stream resample(Tree tree, const Grid& grid, double maxSurface) {
  validate(grid);
  const Affine toSource = mapBetween(grid, tree.info().grid);
  return resample(std::move(tree), toSource, grid, maxSurface);
}

Stream resample(Tree tree, const Affine& toSource, const Grid& grid, double maxSurface) {
  tree = withoutSurface(std::move(tree));
  const Affine toResult = toSource.inverse();
  const double ratio = toResult.scale();
  if (ratio > 1) requireSurfaceWithin(countFaces(tree) * ratio * ratio, grid, maxSurface);

  auto keys = std::make_shared<std::set<Coord>>();
  for (const auto& [key, region] : tree.regions()) {
    const Box bounds = boundsOf(key, *region);
    forEachPart(
        Slot(region.get()), key << kRegionShift, (2 << kRegionShift) / ratio, [&](Box part) {
          part = part & bounds;
          if (part.empty()) return;
          const auto [low, high] = toResult.boundsOf(toVec3(part.min), toVec3(part.max) + 1.0);
          Box{cellAt(low + 0.25) >> kRegionShift, cellAt(high - 0.25) >> kRegionShift}.forEach(
              [&](Coord target) { keys->insert(target); });
        });
  }

  TreeInfo info = tree.info();
  info.grid = grid;
  return generateRegions(
      std::move(info),
      [keys] {
        return keys->empty() ? std::nullopt : std::optional(keys->extract(keys->begin()).value());
      },
      [source = std::move(tree), toSource](Coord key) {
        return Resampler(source, toSource).make<Region>(key << kRegionShift);
      });
}

}  // namespace voxpipe
