// A strip is a line of regions along x. Strips are made one at a time, in stream order, each as 64
// columns of bricks in parallel; so memory follows the mesh and one strip.

#include "voxpipe/voxelize/voxelize.hpp"

#include <deque>
#include <map>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/column.hpp"
#include "voxpipe/voxelize/raster/binning.hpp"
#include "voxpipe/voxelize/shard.hpp"

namespace voxpipe {
namespace {

constexpr int kColumnsInStrip = 64;
constexpr std::size_t kBinningGrain = 1 << 12;

/// The triangles near each strip, by the key of its region at x = 0.
using Strips = std::map<Coord, std::vector<std::uint32_t>>;

Box keysOf(const Box& cells, int shift) { return {cells.min >> shift, cells.max >> shift}; }

int columnIndex(Coord brick) { return slotIndex(brick) >> 3; }

Strips findStrips(const Scene& scene) {
  const std::size_t grain = 8 * kBinningGrain;
  std::vector<Strips> parts((scene.triangleCount() + grain - 1) / grain);
  parallelForRanges(scene.triangleCount(), grain, [&](std::size_t begin, std::size_t end) {
    std::vector<Coord> keys;
    for (std::size_t i = begin; i < end; ++i) {
      listColumns(scene.triangle(i), kRegionShift, kRegionKeys, keys);
      for (const Coord key : keys) {
        parts[begin / grain][key].push_back(static_cast<std::uint32_t>(i));
      }
    }
  });
  Strips strips;
  for (Strips& part : parts) {
    for (const auto& [key, triangles] : std::exchange(part, {})) {
      strips[key].insert(strips[key].end(), triangles.begin(), triangles.end());
    }
  }
  std::vector<Coord> disturbed;
  scene.capField.listDisturbed(scene.snapped.cells, kRegionShift, disturbed);
  for (const Coord key : disturbed) strips.try_emplace({0, key.y, key.z});
  return strips;
}

/// Gathers the bricks of a strip's columns into regions.
std::deque<PlacedRegion> assemble(Coord strip, std::span<ColumnVoxels> columns,
                                  const Value& interior) {
  struct Parts {
    Mask tiles;
    std::vector<std::pair<int, BrickRef>> bricks;
  };
  std::map<std::int32_t, Parts> regions;
  for (int column = 0; column < kColumnsInStrip; ++column) {
    for (auto& [x, brick] : columns[column].bricks) {
      regions[x >> 3].bricks.emplace_back(8 * column + (x & 7), std::move(brick));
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
    builder.tiles().fill(parts.tiles, interior);
    for (auto& [index, brick] : parts.bricks) builder.add(index, std::move(brick));
    placed.push_back({{x, strip.y, strip.z}, builder.build()});
  }
  return placed;
}

class VoxelStream final : public RegionStream {
 public:
  explicit VoxelStream(Scene scene)
      : RegionStream({scene.snapped.grid, scene.options.channels, scene.appearance.materialNames}),
        scene_(std::move(scene)),
        share_(shareOfRegions(scene_)),
        strips_(findStrips(scene_)) {
    std::erase_if(strips_, [&](const auto& strip) { return wantedBricks(strip.first).empty(); });
    for (const auto& strip : strips_) totalWork_ += strip.second.size() + 1;
  }

  std::optional<PlacedRegion> next() override {
    while (ready_.empty() && !strips_.empty()) {
      const auto strip = strips_.extract(strips_.begin());
      voxelizeStrip(strip.key(), strip.mapped());
      doneWork_ += strip.mapped().size() + 1;
      scene_.options.progress(static_cast<double>(doneWork_) / static_cast<double>(totalWork_));
    }
    if (ready_.empty()) return std::nullopt;
    PlacedRegion first = std::move(ready_.front());
    ready_.pop_front();
    return first;
  }

 private:
  using Entries = std::array<std::vector<Column::Entry>, kColumnsInStrip>;

  Box bricksOf(Coord strip) const {
    const Box all = keysOf(scene_.snapped.cells, kBrickShift);
    // One more on each side in x, for the triangles in the outermost planes.
    return {{all.min.x - 1, 8 * strip.y, 8 * strip.z},
            {all.max.x + 1, 8 * strip.y + 7, 8 * strip.z + 7}};
  }

  Box wantedBricks(Coord strip) const {
    const auto stripOf = [](Coord key) { return Coord{0, key.y, key.z}; };
    if (strip < stripOf(share_.first) || strip > stripOf(share_.end)) return {};
    Box bricks = bricksOf(strip) & keysOf(scene_.snapped.cells, kBrickShift);
    if (strip == stripOf(share_.first)) bricks.min.x = std::max(bricks.min.x, 8 * share_.first.x);
    if (strip == stripOf(share_.end)) bricks.max.x = std::min(bricks.max.x, 8 * share_.end.x - 1);
    return bricks;
  }

  std::vector<Entries> binTriangles(const Box& bricks,
                                    std::span<const std::uint32_t> triangles) const {
    std::vector<Entries> parts((triangles.size() + kBinningGrain - 1) / kBinningGrain);
    parallelForRanges(triangles.size(), kBinningGrain, [&](std::size_t begin, std::size_t end) {
      Entries& entries = parts[begin / kBinningGrain];
      std::vector<Coord> keys;
      for (const std::uint32_t triangle : triangles.subspan(begin, end - begin)) {
        listBlocks(scene_.triangle(triangle), kBrickShift, bricks, keys);
        for (const Coord key : keys) entries[columnIndex(key)].push_back({key.x, triangle});
      }
    });
    return parts;
  }

  void voxelizeStrip(Coord strip, std::span<const std::uint32_t> triangles) {
    const Box wanted = wantedBricks(strip);
    std::vector<Entries> parts = binTriangles(bricksOf(strip), triangles);
    std::vector<Coord> disturbed;
    const Box wantedCells{wanted.min << kBrickShift,
                          (wanted.max << kBrickShift) + Coord::all(kBrickSide - 1)};
    scene_.capField.listDisturbed(wantedCells & scene_.snapped.cells, kBrickShift, disturbed);

    std::vector<Column> columns;
    for (int index = 0; index < kColumnsInStrip; ++index) {
      Column column{strip * 8 + slotCoord(8 * index), {}, {}, wanted.min.x, wanted.max.x};
      if (!wanted.contains(column.key + Coord{wanted.min.x, 0, 0})) continue;
      for (Entries& part : parts) {
        const std::vector<Column::Entry> entries = std::move(part[index]);
        column.entries.insert(column.entries.end(), entries.begin(), entries.end());
      }
      for (const Coord key : disturbed) {
        if (columnIndex(key) == index) column.disturbed.push_back(key.x);
      }
      if (!column.entries.empty() || !column.disturbed.empty()) {
        columns.push_back(std::move(column));
      }
    }

    std::array<ColumnVoxels, kColumnsInStrip> voxels;
    parallelFor(columns.size(), [&](std::size_t i) {
      const int index = columnIndex(columns[i].key);
      voxels[index] = voxelizeColumn(scene_, std::move(columns[i]));
    });
    ready_ = assemble(strip, voxels, scene_.appearance.interior);
  }

  Scene scene_;
  KeyRange share_;
  Strips strips_;
  std::deque<PlacedRegion> ready_;
  std::size_t totalWork_ = 0;
  std::size_t doneWork_ = 0;
};

}  // namespace

Stream voxelize(Mesh mesh, const VoxelizeOptions& options) {
  validate(mesh);
  if (options.shard.index < 0 || options.shard.index >= options.shard.count) {
    throw Error("the shard's index must be at least 0 and below the number of shards");
  }
  return std::make_unique<VoxelStream>(Scene(std::move(mesh), options));
}

}  // namespace voxpipe
