// Points are sorted into regions at once, and each region into its cells when it is asked for.

#include <algorithm>
#include <cmath>
#include <map>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/fitting.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"
#include "voxpipe/voxelize/shard.hpp"

namespace voxpipe {
namespace {

WorldBox extentOf(const Mesh& cloud) {
  const std::size_t count = cloud.positions.size();
  if (count == 0 || count > UINT32_MAX) {
    throw Error(cloud.positions.empty() ? ErrorKind::kInvalidData : ErrorKind::kLimit,
                "a cloud must have from 1 to 2^32 - 1 points");
  }
  for (const std::size_t length : {cloud.colors.size(), cloud.normals.size()}) {
    if (length != 0 && length != count) throw Error("the cloud has arrays of unequal length");
  }
  WorldBox extent{cloud.positions[0], cloud.positions[0]};
  for (std::size_t step = 0; const Vec3& position : cloud.positions) {
    throwIfCancelledAt(step++);
    if (!std::isfinite(position.x + position.y + position.z)) throw Error("a point is not finite");
    extent = {glm::min(extent.low, position), glm::max(extent.high, position)};
  }
  return extent;
}

Grid gridFor(const WorldBox& extent, const VoxelizeOptions& options) {
  if (!options.grid && !options.bounds && extent.low == extent.high) {
    throw Error("all points lie at one place, so no grid fits them; give -s SIZE");
  }
  const Grid grid = chooseGrid(extent, options);
  requireInRange(options.bounds.value_or(extent), grid);
  return grid;
}

class PointStream final : public RegionStream {
 public:
  PointStream(Mesh cloud, const WorldBox& extent, const VoxelizeOptions& options)
      : RegionStream({gridFor(extent, options), options.channels}),
        cloud_(std::move(cloud)),
        options_(options) {
    if (options.bounds || !options.grid) {
      box_ = options.bounds.value_or(extent);
      kept_ = cellsWithin(*box_, info().grid);
    }
    sortIntoRegions();
    keepOwnShare();
  }

  std::optional<PlacedRegion> next() override {
    if (regions_.empty()) return std::nullopt;
    auto region = regions_.extract(regions_.begin());
    doneCount_ += region.mapped().size();
    RegionRef made = makeRegion(std::move(region.mapped()));
    options_.progress(static_cast<double>(doneCount_) / static_cast<double>(ownCount_));
    return PlacedRegion{region.key(), std::move(made)};
  }

 private:
  /// A point, with the slots that it has in its region, brick and leaf, at nine bits each.
  struct Entry {
    std::uint32_t slots;
    std::uint32_t point;

    friend auto operator<=>(Entry, Entry) = default;
  };

  /// Rounded as the corners of a mesh are. A point on the far side of the box is in its last cell.
  std::optional<Coord> cellOf(const Vec3& position) const {
    constexpr double kUnit = 1.0 / kUnitsPerCell;
    Vec3 cell = glm::floor(info().grid.toGrid(position) + kUnit / 2);
    if (!box_) return cellAt(cell);
    const Vec3 clamped = glm::clamp(cell, toVec3(kept_.min), toVec3(kept_.max));
    if (clamped != cell && glm::clamp(position, box_->low, box_->high) != position) {
      return std::nullopt;
    }
    return cellAt(clamped);
  }

  void sortIntoRegions() {
    auto last = regions_.end();
    for (std::uint32_t point = 0; point < cloud_.positions.size(); ++point) {
      throwIfCancelledAt(point);
      const std::optional<Coord> cell = cellOf(cloud_.positions[point]);
      if (!cell) continue;
      if (const Coord key = *cell >> kRegionShift; last == regions_.end() || last->first != key) {
        last = regions_.try_emplace(key).first;
      }
      const int slots = slotIndex(*cell >> kBrickShift) << 18 |
                        slotIndex(*cell >> kLeafShift) << 9 | slotIndex(*cell);
      last->second.push_back({static_cast<std::uint32_t>(slots), point});
      ++ownCount_;
    }
  }

  void keepOwnShare() {
    const std::uint64_t total = std::exchange(ownCount_, 0);
    std::uint64_t before = 0;
    for (auto region = regions_.begin(); region != regions_.end();) {
      const std::size_t count = region->second.size();
      const auto owner = static_cast<int>((before + count / 2) * options_.shard.count / total);
      before += count;
      if (owner == options_.shard.index) ownCount_ += count;
      region = owner == options_.shard.index ? std::next(region) : regions_.erase(region);
    }
  }

  RegionRef makeRegion(std::vector<Entry> entries) const {
    std::array<std::size_t, kSlotCount> counts{};
    for (const Entry entry : entries) ++counts[entry.slots >> 18];
    std::array<std::vector<Entry>, kSlotCount> bricks;
    Mask occupied;
    for (std::size_t step = 0; const Entry entry : std::exchange(entries, {})) {
      throwIfCancelledAt(step++);
      const auto slot = static_cast<int>(entry.slots >> 18);
      bricks[slot].reserve(counts[slot]);
      bricks[slot].push_back(entry);
      occupied.set(slot);
    }
    RegionBuilder builder;
    addChildren(builder, occupied, [&](int slot) { return makeBrick(bricks[slot]); });
    return builder.build();
  }

  BrickRef makeBrick(std::span<Entry> entries) const {
    std::ranges::sort(entries);
    BrickBuilder brick;
    LeafBuilder leaf;
    forEachRun(
        entries, [](Entry entry) { return entry.slots >> 9; },
        [&](std::span<Entry> ofLeaf) {
          throwIfCancelled();
          forEachRun(ofLeaf, std::mem_fn(&Entry::slots), [&](std::span<Entry> ofCell) {
            leaf.set(static_cast<int>(ofCell[0].slots % kSlotCount), valueOf(ofCell));
          });
          brick.add(static_cast<int>((ofLeaf[0].slots >> 9) % kSlotCount), leaf.build());
        });
    return brick.build();
  }

  Value valueOf(std::span<const Entry> ofCell) const {
    const Vec3 centre = toVec3(cellOf(cloud_.positions[ofCell[0].point]).value_or(Coord{})) + 0.5;
    const auto offsetOf = [&](Entry entry) {
      return info().grid.toGrid(cloud_.positions[entry.point]) - centre;
    };
    if (options_.filter == Filter::kNearest) {
      ofCell = {
          &*std::ranges::min_element(
              ofCell, {}, [&](Entry entry) { return glm::dot(offsetOf(entry), offsetOf(entry)); }),
          1};
    }
    ColorMean color;
    Vec3 offset(0);
    Vec3 normal(0);
    for (const Entry entry : ofCell) {
      const std::optional<Color> own =
          cloud_.colors.empty() ? std::nullopt : cloud_.colors[entry.point];
      if (own) color.add({own->r, own->g, own->b});
      if (!cloud_.normals.empty()) normal += unitOrZero(cloud_.normals[entry.point]);
      offset += offsetOf(entry);
    }
    Value value = Value::of(options_.color.value_or(color.mean()));
    if (options_.channels.has(Channel::kNormal)) value.setNormal(normal);
    if (options_.channels.has(Channel::kVertex)) {
      value.setVertex(offset / static_cast<double>(ofCell.size()));
    }
    return value.restrictedTo(options_.channels);
  }

  Mesh cloud_;
  VoxelizeOptions options_;
  std::optional<WorldBox> box_;
  Box kept_;
  std::map<Coord, std::vector<Entry>> regions_;
  std::uint64_t ownCount_ = 0;
  std::uint64_t doneCount_ = 0;
};

}  // namespace

Stream voxelizePoints(Mesh cloud, const VoxelizeOptions& options) {
  validate(options.shard);
  if (options.fill != Fill::kSolid && hasInside(options.fill)) {
    options.warn("a cloud of points has no inside, so nothing is filled");
  }
  if (options.channels.has(Channel::kNormal) && cloud.normals.empty()) {
    options.warn("its points have no normals, so the voxels get none");
  }
  const WorldBox extent = extentOf(cloud);
  if (options.channels.has(Channel::kSurface) && options.shard.count > 1) {
    throw Error(
        ErrorKind::kInvalidOption,
        "the surface of a cloud is fitted to all its voxels, so it cannot be made in shards");
  }
  return withSurfaceIfIn(options.channels,
                         std::make_unique<PointStream>(std::move(cloud), extent, options));
}

}  // namespace voxpipe
