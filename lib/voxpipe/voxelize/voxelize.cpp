// Strips are made in stream order, each as 64 columns of bricks in parallel, and one for every two
// threads at a time; so memory follows the mesh and those strips.

#include "voxpipe/voxelize/voxelize.hpp"

#include <deque>
#include <map>
#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/surface/lattice.hpp"
#include "voxpipe/tree/select.hpp"
#include "voxpipe/voxelize/surface_pass.hpp"
#include "voxpipe/voxelize/volumes.hpp"

namespace voxpipe {
namespace {

/// Gathers the bricks of a strip's columns into regions.
std::deque<PlacedRegion> assemble(Coord strip, std::span<ColumnVoxels> columns,
                                  const Appearance& appearance) {
  struct Parts {
    Mask tiles;
    std::vector<std::pair<int, ColumnVoxels::PlacedBrick>> bricks;
  };
  std::map<std::int32_t, Parts> regions;
  for (int column = 0; column < kColumnsInStrip; ++column) {
    for (ColumnVoxels::PlacedBrick& placed : columns[column].bricks) {
      regions[placed.x >> 3].bricks.emplace_back(8 * column + (placed.x & 7), std::move(placed));
    }
    for (const auto& [first, last] : columns[column].interior) {
      for (std::int32_t x = first >> 3; x <= last >> 3; ++x) {
        const Coord row = slotCoord(8 * column);
        regions[x].tiles |=
            Mask::of({row + Coord{first - 8 * x, 0, 0}, row + Coord{last - 8 * x, 0, 0}});
      }
    }
  }
  std::deque<PlacedRegion> placed;
  for (auto& [x, parts] : regions) {
    RegionBuilder builder;
    builder.tiles().fill(parts.tiles, appearance.interior);
    for (auto& [index, made] : parts.bricks) builder.add(index, std::move(made.brick));
    placed.push_back({{x, strip.y, strip.z}, builder.build()});
    if (!appearance.info.channels.has(Channel::kSurface)) continue;
    builder.tiles().fill(parts.tiles, {});
    for (auto& [index, made] : parts.bricks) builder.add(index, std::move(made.inside));
    placed.back().region.edit().setSurface(
        std::make_shared<const RegionSurface>(RegionSurface{builder.build(), {}, {}}));
  }
  return placed;
}

class VoxelStream final : public RegionStream {
 public:
  VoxelStream(std::shared_ptr<const Scene> scene, const KeyRange& share)
      : RegionStream(scene->appearance.info),
        scene_(std::move(scene)),
        share_(share),
        strips_(findStrips(*scene_)) {
    if (scene_->options.fill == Fill::kOuter) volumes_ = findOuter(*scene_, strips_);
    if (scene_->options.fill == Fill::kGround) floor_ = layFloor(*scene_, strips_);
    for (const auto& [key, triangles] : strips_) {
      if (wantedBricks(key).empty()) continue;
      pending_.push_back(key);
      totalWork_ += triangles.size() + 1;
    }
  }

  std::optional<PlacedRegion> next() override {
    while (ready_.empty() && !pending_.empty()) makeBatch();
    if (ready_.empty()) return std::nullopt;
    PlacedRegion first = std::move(ready_.front());
    ready_.pop_front();
    return first;
  }

 private:
  Box wantedBricks(Coord strip) const {
    const auto stripOf = [](Coord key) { return Coord{0, key.y, key.z}; };
    if (strip < stripOf(share_.first) || strip > stripOf(share_.end)) return {};
    Box bricks = bricksOf(*scene_, strip) & keysOf(scene_->snapped.kept, kBrickShift);
    if (strip == stripOf(share_.first)) bricks.min.x = std::max(bricks.min.x, 8 * share_.first.x);
    if (strip == stripOf(share_.end)) bricks.max.x = std::min(bricks.max.x, 8 * share_.end.x - 1);
    return bricks;
  }

  void makeBatch() {
    const std::int32_t slab = pending_.front().z;
    if (floor_ && std::exchange(groundSlab_, slab) != slab) {
      volumes_ = findGround(*scene_, strips_, slab, *floor_);
    }
    std::vector<Strips::node_type> batch;
    for (; !pending_.empty() && 2 * batch.size() < batchOf(1) &&
           (!floor_ || pending_.front().z == slab);
         pending_.pop_front()) {
      batch.push_back(strips_.extract(pending_.front()));
      doneWork_ += batch.back().mapped().size() + 1;
    }
    std::vector<std::deque<PlacedRegion>> made(batch.size());
    parallelFor(batch.size(),
                [&](std::size_t i) { made[i] = voxelizeStrip(batch[i].key(), batch[i].mapped()); });
    for (std::deque<PlacedRegion>& regions : made) {
      std::ranges::move(regions, std::back_inserter(ready_));
    }
    scene_->options.progress(static_cast<double>(doneWork_) / static_cast<double>(totalWork_));
  }

  std::deque<PlacedRegion> voxelizeStrip(Coord strip,
                                         std::span<const std::uint32_t> triangles) const {
    std::vector<Column> columns = columnsOf(*scene_, strip, triangles, wantedBricks(strip));
    std::erase_if(columns, [&](const Column& column) {
      return column.entries.empty() && column.disturbed.empty() &&
             !volumes_.solid.columns.contains(column.key);
    });
    std::array<ColumnVoxels, kColumnsInStrip> voxels;
    parallelFor(columns.size(), [&](std::size_t i) {
      const int index = columnIndex(columns[i].key);
      voxels[index] = voxelizeColumn(*scene_, volumes_, std::move(columns[i]));
    });
    std::deque<PlacedRegion> regions = assemble(strip, voxels, scene_->appearance);
    if (!scene_->options.bounds) return regions;
    for (PlacedRegion& placed : regions) placed.region = clipped(placed, scene_->snapped.kept);
    std::erase_if(regions, [](const PlacedRegion& placed) { return !placed.region; });
    return regions;
  }

  std::shared_ptr<const Scene> scene_;
  KeyRange share_;
  Strips strips_;
  std::deque<Coord> pending_;
  Volumes volumes_;
  // Only for Fill::kGround: its lowest layer, and the z key of the strips that volumes_ is for.
  std::optional<std::int32_t> floor_;
  std::optional<std::int32_t> groundSlab_;
  std::deque<PlacedRegion> ready_;
  std::size_t totalWork_ = 0;
  std::size_t doneWork_ = 0;
};

Stream streamOf(std::shared_ptr<Scene> scene) {
  const KeyRange share = shareOfRegions(*scene);
  if (!scene->options.channels.has(Channel::kSurface)) {
    return std::make_unique<VoxelStream>(std::move(scene), share);
  }
  const Box kept = scene->snapped.kept;
  if (scene->options.bounds) scene->snapped.kept = grown(kept, kSurfacePassReach);
  const KeyRange around{share.first - Coord::all(1), share.end + Coord::all(1)};
  Stream whole = addSurfacePoints(std::make_unique<VoxelStream>(scene, around), scene, share);
  if (!scene->options.bounds) return whole;
  return mapRegions(std::move(whole), scene->appearance.info,
                    [kept](const PlacedRegion& placed) { return clipped(placed, kept); });
}

}  // namespace

Stream voxelizeClosed(Mesh mesh, std::vector<std::uint32_t> normals,
                      const VoxelizeOptions& options) {
  return streamOf(std::make_shared<Scene>(std::move(mesh), options, std::move(normals)));
}

Stream voxelize(Mesh mesh, const VoxelizeOptions& options) {
  validate(mesh);
  validate(options.shard);
  if (options.close < 0 || options.close > kMaxClose) {
    throw Error(ErrorKind::kInvalidOption,
                fmt::format("the gaps to close must be from 0 to {} cells wide", kMaxClose));
  }
  return streamOf(std::make_shared<Scene>(std::move(mesh), options));
}

}  // namespace voxpipe
