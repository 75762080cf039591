#include "voxpipe/voxelize/shapes/terrain.hpp"

#include <cmath>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

/// For numbers from zero up; lround is a call, and this is in the inner loop.
int nearestTo(double number) {
  return static_cast<int>(static_cast<std::int64_t>(2 * number + 1) / 2);
}

/// The pixel under the middle of one of `count` columns, in pixels from the first pixel's middle.
double placeIn(int pixels, int column, int count) {
  return std::clamp((column + 0.5) * pixels / count - 0.5, 0.0, pixels - 1.0);
}

/// From 0 to 1, between the four nearest pixels; nothing where the nearest is clear.
std::optional<double> levelAt(const HeightImage& image, const Vec2& place) {
  const auto pixel = [&](int x, int y) {
    return image.pixels[static_cast<std::size_t>(std::min(y, image.height - 1)) * image.width +
                        std::min(x, image.width - 1)];
  };
  const auto isClear = [](HeightImage::Pixel one) { return one.alpha < 0x8000; };
  const glm::ivec2 nearest(place + 0.5);
  if (isClear(pixel(nearest.x, nearest.y))) return std::nullopt;
  const glm::ivec2 first(place);
  double sum = 0;
  double weights = 0;
  for (const glm::ivec2 step : {glm::ivec2(0, 0), {1, 0}, {0, 1}, {1, 1}}) {
    const HeightImage::Pixel corner = pixel(first.x + step.x, first.y + step.y);
    if (isClear(corner)) continue;
    const Vec2 share = 1.0 - glm::abs(place - Vec2(first + step));
    sum += share.x * share.y * corner.level;
    weights += share.x * share.y;
  }
  return sum / weights / 0xffff;
}

class Columns {
 public:
  Columns(Terrain terrain, const ShapeOptions& options)
      : texture_(std::move(terrain.texture)), channels_(options.channels) {
    const Vec3 exact = terrain.sides / options.grid.size;
    const Vec3 sides = glm::max(glm::round(exact), 1.0);
    if (!(sides.x * sides.z <= kMaxImagePixels)) {
      throw Error(ErrorKind::kLimit,
                  fmt::format("{:.0f} columns are over the limit of {}; use larger cells",
                              sides.x * sides.z, kMaxImagePixels));
    }
    const Vec3 floor = options.grid.toGrid(options.centre) - Vec3(sides.x, 0, sides.z) / 2.0;
    const Coord first = cellAt(floor + 0.499);
    cells_ = {first, cellAt(toVec3(first) + sides - 1.0)};
    sample(terrain.heights, exact.y);
    requireSurfaceWithin(measure(), options.grid, options.maxSurface);
    ColorMean mean;
    for (std::size_t step = 0; const Color pixel : texture_.pixels) {
      throwIfCancelledAt(step++);
      mean.add({pixel.r, pixel.g, pixel.b});
    }
    interior_ =
        Value::of(texture_.pixels.empty() ? options.color : mean.mean()).restrictedTo(channels_);
  }

  const Box& cells() const { return cells_; }

  template <class Node>
  Ref<Node> make(Coord key) const {
    const Box cube = Box::cube(key << kShiftOf<Node>, 1 << kShiftOf<Node>);
    const Box own = cube & cells_;
    if (own.empty()) return {};
    const Box inside{own.min - cells_.min, own.max - cells_.min};
    int highest = 0;
    int buried = INT32_MAX;
    for (int z = inside.min.z; z <= inside.max.z; ++z) {
      for (int x = inside.min.x; x <= inside.max.x; ++x) {
        highest = std::max(highest, countAt(x, z));
        buried = std::min(buried, buried_[indexOf(x, z)]);
      }
    }
    if (highest <= inside.min.y) return {};
    if (own == cube && inside.min.y > 0 && inside.max.y < buried) return Node::filled(interior_);
    if constexpr (std::is_same_v<Node, Leaf>) {
      return makeLeaf(inside);
    } else {
      BranchBuilder<Node> builder;
      addChildren(builder, kFullMask, [&](int index) {
        return make<typename Node::Child>(key * 8 + slotCoord(index));
      });
      return builder.build();
    }
  }

 private:
  int width() const { return static_cast<int>(cells_.extent(0)); }
  int depth() const { return static_cast<int>(cells_.extent(2)); }
  std::size_t indexOf(int x, int z) const { return static_cast<std::size_t>(z) * width() + x; }

  float topAt(int x, int z) const {
    return x < 0 || z < 0 || x >= width() || z >= depth() ? -1 : tops_[indexOf(x, z)];
  }

  int countAt(int x, int z) const {
    const float top = topAt(x, z);
    return top < 0 ? 0 : std::clamp(nearestTo(top), 1, static_cast<int>(cells_.extent(1)));
  }

  void sample(const HeightImage& image, double highest) {
    tops_.resize(indexOf(0, depth()));
    parallelFor(depth(), [&](std::size_t row) {
      const auto z = static_cast<int>(row);
      for (int x = 0; x < width(); ++x) {
        const std::optional<double> level =
            levelAt(image, {placeIn(image.width, x, width()), placeIn(image.height, z, depth())});
        tops_[indexOf(x, z)] = level ? static_cast<float>(*level * highest) : -1;
      }
    });
  }

  /// Returns how many voxels can be seen.
  double measure() {
    buried_.reserve(tops_.size());
    double visible = 0;
    for (int z = 0; z < depth(); ++z) {
      throwIfCancelled();
      for (int x = 0; x < width(); ++x) {
        const int count = countAt(x, z);
        visible += 1 + count -
                   buried_.emplace_back(std::min({count - 1, countAt(x - 1, z), countAt(x + 1, z),
                                                  countAt(x, z - 1), countAt(x, z + 1)}));
      }
    }
    return visible;
  }

  /// Gives a visible voxel its normal and vertex.
  void shape(Coord place, Value& value) const {
    const auto [x, y, z] = place;
    const int count = countAt(x, z);
    const float top = topAt(x, z);
    Vec3 wall(0, y == 0 && count > 1 ? -1 : 0, 0);
    Vec3 slope(0, 1, 0);
    for (const int axis : {0, 2}) {
      const Coord step = Coord::along(axis);
      const float before = topAt(x - step.x, z - step.z);
      const float after = topAt(x + step.x, z + step.z);
      wall[axis] = (after < 0 ? 1 : 0) - (before < 0 ? 1 : 0);
      slope[axis] =
          ((before < 0 ? top : before) - (after < 0 ? top : after)) / (wall[axis] == 0 ? 2.0 : 1.0);
    }
    const bool isTop = y == count - 1;
    value.setNormal(isTop || wall == Vec3(0) ? slope : wall);
    value.setVertex({wall.x, isTop ? top - (y + 0.5) : wall.y, wall.z});
  }

  Value surfaceAt(int x, int z) const {
    if (texture_.pixels.empty()) return interior_;
    const Color pixel = texture_.at(nearestTo(placeIn(texture_.width, x, width())),
                                    nearestTo(placeIn(texture_.height, z, depth())));
    return Value::of({pixel.r, pixel.g, pixel.b}).restrictedTo(channels_);
  }

  /// `inside` counts from the terrain's corner.
  LeafRef makeLeaf(const Box& inside) const {
    const bool isShaped = channels_.has(Channel::kNormal) || channels_.has(Channel::kVertex);
    LeafBuilder builder;
    Mask plain;
    for (int z = inside.min.z; z <= inside.max.z; ++z) {
      for (int x = inside.min.x; x <= inside.max.x; ++x) {
        const int end = std::min(countAt(x, z), inside.max.y + 1);
        for (int y = inside.min.y; y < end; ++y) {
          const int slot = slotIndex(cells_.min + Coord{x, y, z});
          const bool isBuried = y < buried_[indexOf(x, z)];
          if (isShaped ? isBuried && y > 0 : isBuried || texture_.pixels.empty()) {
            plain.set(slot);
            continue;
          }
          Value value = isBuried ? interior_ : surfaceAt(x, z);
          if (isShaped) shape({x, y, z}, value);
          builder.set(slot, value.restrictedTo(channels_));
        }
      }
    }
    builder.fill(plain, interior_);
    return builder.build();
  }

  Image texture_;
  ChannelSet channels_;
  Box cells_;
  Value interior_;
  // For each column, in cells: its exact height, negative for a hole; and how many of its voxels
  // can be seen from neither above nor beside.
  std::vector<float> tops_;
  std::vector<std::int32_t> buried_;
};

}  // namespace

Stream voxelize(Terrain terrain, const ShapeOptions& options) {
  validate(options.grid);
  const auto columns = std::make_shared<const Columns>(std::move(terrain), options);
  const Box keys{columns->cells().min >> kRegionShift, columns->cells().max >> kRegionShift};
  const auto nextKey = [keys, done = std::int64_t{0},
                        progress = options.progress]() mutable -> std::optional<Coord> {
    const std::int64_t row = keys.extent(0);
    const std::int64_t layer = row * keys.extent(1);
    const std::int64_t all = layer * keys.extent(2);
    progress(static_cast<double>(done) / static_cast<double>(all));
    if (done == all) return std::nullopt;
    const std::int64_t index = done++;
    return keys.min + Coord{static_cast<int>(index % row), static_cast<int>(index % layer / row),
                            static_cast<int>(index / layer)};
  };
  return withSurfaceIfIn(options.channels, generateRegions({options.grid, options.channels},
                                                           nextKey, [columns](Coord key) {
                                                             return columns->make<Region>(key);
                                                           }));
}

}  // namespace voxpipe
