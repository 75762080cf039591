#include "voxpipe/voxelize/shapes.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/surface/support.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/neighbourhood.hpp"
#include "voxpipe/voxelize/shapes/solid_fields.hpp"

namespace voxpipe {
namespace {

using namespace solids;

/// Every region in a shape's bounds is looked at.
constexpr double kMaxRegionsInBounds = 1 << 26;

Ball inCells(const Sphere& shape, double size) { return {shape.radius / size}; }
Block inCells(const Cuboid& shape, double size) { return {shape.sides / (2 * size)}; }
Rod inCells(const Cylinder& shape, double size) {
  requireBetween("--axis", shape.axis, 0, 2);
  return {shape.radius / size, shape.height / (2 * size), shape.axis};
}
Ring inCells(const Torus& shape, double size) {
  requireBetween("--axis", shape.axis, 0, 2);
  return {shape.radius / size, shape.tubeRadius / size, shape.axis};
}

/// Builds from the top down, so that only nodes which the surface meets are opened.
template <class Solid>
class SolidBuilder {
 public:
  SolidBuilder(const Solid& solid, const ShapeOptions& options)
      : solid_(solid),
        firstCentre_(0.5 - options.grid.toGrid(options.centre)),
        channels_(options.channels),
        value_(Value::of(options.color).restrictedTo(channels_)),
        hasSurfaceValues_(channels_.has(Channel::kNormal) || channels_.has(Channel::kVertex)) {}

  template <class Node>
  Ref<Node> make(Coord corner) const {
    if constexpr (std::is_same_v<Node, Leaf>) {
      return makeLeaf(corner);
    } else {
      using Child = typename Node::Child;
      Mask tiles;
      Mask mixed;
      for (int index = 0; index < kSlotCount; ++index) {
        const Overlap found =
            overlapOf(corner + (slotCoord(index) << kShiftOf<Child>), 1 << kShiftOf<Child>);
        if (found != Overlap::kNone) (found == Overlap::kAll ? tiles : mixed).set(index);
      }
      BranchBuilder<Node> builder;
      builder.tiles().fill(tiles, value_);
      addChildren(builder, mixed, [&](int index) {
        return make<Child>(corner + (slotCoord(index) << kShiftOf<Child>));
      });
      return builder.build();
    }
  }

  RegionRef operator()(Coord key) const {
    if (!channels_.has(Channel::kSurface)) return makeVoxels(key);
    // As for voxels, a sample on a flat face is inside on the low side only.
    const auto field = [this](const Vec3& sample) {
      return fieldAt(solid_, sample + firstCentre_ + Vec3(1e-6, 1e-7, 1e-8));
    };
    return withSurface(makeVoxels(key),
                       surfaceOfField([&] { return Field(field); }, key, isWire(solid_)));
  }

 private:
  RegionRef makeVoxels(Coord key) const {
    const Overlap found = overlapOf(key << kRegionShift, 1 << kRegionShift);
    if (found == Overlap::kSome) return make<Region>(key << kRegionShift);
    return found == Overlap::kAll ? Region::filled(value_) : RegionRef();
  }

  Vec3 centreOf(Coord cell) const { return toVec3(cell) + firstCentre_; }

  bool contains(Coord cell) const {
    return solid_.overlap(centreOf(cell), centreOf(cell)) == Overlap::kAll;
  }

  /// A cube with a visible voxel that needs a value of its own counts as mixed.
  Overlap overlapOf(Coord corner, int side) const {
    const Vec3 low = centreOf(corner);
    const Vec3 high = centreOf(corner + Coord::all(side - 1));
    const Overlap found = solid_.overlap(low, high);
    return found == Overlap::kAll && hasSurfaceValues_ ? solid_.overlap(low - 1.0, high + 1.0)
                                                       : found;
  }

  Value surfaceValue(Coord cell) const {
    const Vec3 centre = centreOf(cell);
    const SurfacePoint nearest = solid_.surfaceNear(centre);
    // Going back and forth between the cell and the surface ends on both, if they meet.
    Vec3 vertex = glm::clamp(nearest.place - centre, -0.5, 0.5);
    for (int i = 0; i < 16 && channels_.has(Channel::kVertex); ++i) {
      const Vec3 next = glm::clamp(solid_.surfaceNear(centre + vertex).place - centre, -0.5, 0.5);
      if (glm::dot(next - vertex, next - vertex) < 1e-8) break;
      vertex = next;
    }
    Value value = value_;
    value.setNormal(nearest.normal);
    value.setVertex(vertex);
    return value.restrictedTo(channels_);
  }

  LeafRef makeLeaf(Coord corner) const {
    Mask mask;
    for (int index = 0; index < kSlotCount; ++index) {
      mask.words[index >> 6] |= std::uint64_t{contains(corner + slotCoord(index))} << (index & 63);
    }
    if (!hasSurfaceValues_) return Leaf::uniform(mask, value_);

    LeafBuilder builder;
    builder.fill(mask, value_);
    (mask & ~enclosedBits([&](Coord offset) -> const Mask& {
       return offset == Coord{} ? mask : kEmptyMask;
     })).forEach([&](int index) {
      const Coord cell = corner + slotCoord(index);
      for (int direction = 0; direction < kDirectionCount; ++direction) {
        if (!contains(cell + stepOf(direction))) return builder.set(index, surfaceValue(cell));
      }
    });
    return builder.build();
  }

  Solid solid_;
  Vec3 firstCentre_;
  ChannelSet channels_;
  Value value_;
  bool hasSurfaceValues_;
};

template <class Solid>
Stream voxelizeSolid(const Solid& solid, const ShapeOptions& options) {
  const Vec3 half = solid.halfSides();
  if (!(half.x > 0 && half.y > 0 && half.z > 0)) {
    throw Error(ErrorKind::kInvalidOption, "a shape's lengths must be above zero");
  }
  const Vec3 centre = options.grid.toGrid(options.centre);
  const Vec3 reach = half + (options.channels.has(Channel::kSurface) ? 3.0 : 0.0);
  Vec3 low = centre - reach;
  Vec3 high = centre + reach;
  // A hair-thin shape still takes time for its length.
  double area = solid.area() + 2 * (half.x + half.y + half.z);
  if (options.needed) {
    low = glm::clamp(options.grid.toGrid(options.needed->low), low, high);
    high = glm::clamp(options.grid.toGrid(options.needed->high), low, high);
    const Vec3 sides = high - low;
    area = std::min(area, 2 * (sides.x * sides.y + sides.y * sides.z + sides.z * sides.x));
  }
  requireSurfaceWithin(area, options.grid, options.maxSurface);
  const Box keys{cellAt(low) >> kRegionShift, cellAt(high) >> kRegionShift};
  const Vec3 counts(keys.extent(0), keys.extent(1), keys.extent(2));
  const double total = counts.x * counts.y * counts.z;
  if (total > kMaxRegionsInBounds) {
    throw Error(
        ErrorKind::kLimit,
        fmt::format(
            "the shape's bounds span {:.2g} regions, over the limit of {}; use larger cells", total,
            kMaxRegionsInBounds));
  }

  auto nextKey = [keys, total, progress = options.progress,
                  done = std::int64_t{0}]() mutable -> std::optional<Coord> {
    if (static_cast<double>(done) == total) return std::nullopt;
    const std::int64_t row = done / keys.extent(0);
    const std::int64_t x = done % keys.extent(0);
    if (x == 0) progress(static_cast<double>(done) / total);
    ++done;
    return keys.min + Coord{static_cast<int>(x), static_cast<int>(row % keys.extent(1)),
                            static_cast<int>(row / keys.extent(1))};
  };
  Stream tree =
      generateRegions({options.grid, options.channels}, nextKey, SolidBuilder(solid, options));
  if (!options.channels.has(Channel::kSurface) || !isThin(solid)) return tree;
  return withSupport(std::move(tree), Value::of(options.color).restrictedTo(options.channels));
}

}  // namespace

WorldBox boundsOf(const Shape& shape, const ShapeOptions& options) {
  const Vec3 half = std::visit(
      [&](const auto& chosen) {
        const auto solid = inCells(chosen, 1);
        return Turned<std::remove_const_t<decltype(solid)>>{solid, options.axes}.halfSides();
      },
      shape);
  return {options.centre - half, options.centre + half};
}

Stream voxelize(const Shape& shape, const ShapeOptions& options) {
  validate(options.grid);
  for (int i = 0; i < 9; ++i) {
    if (!(std::abs(glm::dot(options.axes[i / 3], options.axes[i % 3]) - (i % 4 == 0 ? 1 : 0)) <
          1e-6)) {
      throw Error(ErrorKind::kInvalidOption,
                  "a shape's axes must be of unit length, and at right angles");
    }
  }
  return std::visit(
      [&](const auto& chosen) {
        auto solid = inCells(chosen, options.grid.size);
        if (options.axes == ShapeOptions{}.axes) return voxelizeSolid(solid, options);
        return voxelizeSolid(Turned<decltype(solid)>{solid, options.axes}, options);
      },
      shape);
}

}  // namespace voxpipe
