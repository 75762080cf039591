#include "voxpipe/voxelize/strips.hpp"

#include <utility>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/binning.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kBinningGrain = 1 << 12;

using Entries = std::array<std::vector<Column::Entry>, kColumnsInStrip>;

std::vector<Entries> binTriangles(const Scene& scene, const Box& bricks,
                                  std::span<const std::uint32_t> triangles) {
  std::vector<Entries> parts((triangles.size() + kBinningGrain - 1) / kBinningGrain);
  parallelForRanges(triangles.size(), kBinningGrain, [&](std::size_t begin, std::size_t end) {
    Entries& entries = parts[begin / kBinningGrain];
    std::vector<Coord> keys;
    for (std::size_t i = begin; i < end; ++i) {
      scene.prefetch(triangles, i);
      const std::uint32_t triangle = triangles[i];
      const Triangle corners = scene.triangle(triangle);
      if (const Box around = blocksAround(corners, kBrickShift); around.min == around.max) {
        if (bricks.contains(around.min)) {
          entries[columnIndex(around.min)].push_back({around.min.x, triangle});
        }
        continue;
      }
      listBlocks(corners, kBrickShift, bricks, keys);
      for (const Coord key : keys) entries[columnIndex(key)].push_back({key.x, triangle});
    }
  });
  return parts;
}

}  // namespace

Strips findStrips(const Scene& scene) {
  const std::size_t grain = kBinningGrain * (1 + scene.triangleCount() / (64 * kBinningGrain));
  Box within =
      needsAllCells(scene.options) ? kRegionKeys : keysOf(scene.snapped.kept, kRegionShift);
  within.min.x = within.max.x = 0;
  std::vector<Strips> parts((scene.triangleCount() + grain - 1) / grain);
  parallelForRanges(scene.triangleCount(), grain, [&](std::size_t begin, std::size_t end) {
    Strips& part = parts[begin / grain];
    std::vector<Coord> keys;
    auto last = part.end();
    const auto add = [&](Coord key, std::size_t triangle) {
      if (last == part.end() || last->first != key) last = part.try_emplace(key).first;
      last->second.push_back(static_cast<std::uint32_t>(triangle));
    };
    for (std::size_t i = begin; i < end; ++i) {
      const Triangle triangle = scene.triangle(i);
      const auto [low, high] = blocksAround(triangle, kRegionShift);
      if (low.y == high.y && low.z == high.z && within.contains({0, low.y, low.z})) {
        add({0, low.y, low.z}, i);
        continue;
      }
      listColumns(triangle, kRegionShift, within, keys);
      for (const Coord key : keys) add(key, i);
    }
  });
  Strips strips;
  for (Strips& part : parts) {
    for (const auto& [key, triangles] : std::exchange(part, {})) {
      std::vector<std::uint32_t>& all = strips[key];
      all.insert(all.end(), triangles.begin(), triangles.end());
    }
  }
  std::vector<Coord> disturbed;
  scene.walls.capField.listDisturbed(scene.snapped.cells & scene.snapped.kept, kRegionShift,
                                     disturbed);
  for (const Coord key : disturbed) strips.try_emplace({0, key.y, key.z});
  return strips;
}

Box bricksOf(const Scene& scene, Coord strip) {
  const Box all = keysOf(scene.snapped.cells, kBrickShift);
  return all &
         Box{{all.min.x, 8 * strip.y, 8 * strip.z}, {all.max.x, 8 * strip.y + 7, 8 * strip.z + 7}};
}

std::vector<Column> columnsOf(const Scene& scene, Coord strip,
                              std::span<const std::uint32_t> triangles, const Box& wanted) {
  // At any x, since a row's crossings must all be counted, even those of a cap past the last cell.
  const Box bricks{{INT32_MIN, 8 * strip.y, 8 * strip.z},
                   {INT32_MAX, 8 * strip.y + 7, 8 * strip.z + 7}};
  std::vector<Entries> parts = binTriangles(scene, bricks, triangles);
  std::vector<Coord> disturbed;
  const Box wantedCells{wanted.min << kBrickShift,
                        (wanted.max << kBrickShift) + Coord::all(kBrickSide - 1)};
  scene.walls.capField.listDisturbed(wantedCells & scene.snapped.cells, kBrickShift, disturbed);

  std::vector<Column> columns;
  for (int index = 0; index < kColumnsInStrip; ++index) {
    Column column{strip * 8 + slotCoord(8 * index), {}, {}, wanted.min.x, wanted.max.x};
    if (!wanted.contains(column.key + Coord{wanted.min.x, 0, 0})) continue;
    for (const Coord key : disturbed) {
      if (columnIndex(key) == index) column.disturbed.push_back(key.x);
    }
    columns.push_back(std::move(column));
  }
  parallelFor(columns.size(), [&](std::size_t i) {
    std::vector<Column::Entry>& all = columns[i].entries;
    const int index = columnIndex(columns[i].key);
    std::size_t count = 0;
    for (const Entries& part : parts) count += part[index].size();
    all.reserve(count);
    for (const Entries& part : parts) all.insert(all.end(), part[index].begin(), part[index].end());
  });
  return columns;
}

}  // namespace voxpipe
