#include "voxpipe/voxelize/column.hpp"

#include <algorithm>
#include <memory>

#include "voxpipe/voxelize/inside/open_fill.hpp"
#include "voxpipe/voxelize/painter.hpp"

namespace voxpipe {
namespace {

/// A surface cell has a point of the surface within half its diagonal: 0.366 cell past its faces.
constexpr std::int64_t kSurfaceReach = 95;
/// A cell with a neighbour whose centre is outside has one within a cell of its own centre.
constexpr std::int64_t kCentresReach = kUnitsPerCell / 2 + 1;

constexpr std::int32_t kNoBrick = std::numeric_limits<std::int32_t>::max();

/// One thread's memory for columns.
class ColumnWorker {
 public:
  ColumnVoxels run(const Scene& scene, Column& column) {
    if (scene.fills()) startSweep(scene, column);
    std::ranges::stable_sort(column.entries, {}, &Column::Entry::x);
    std::ranges::sort(column.disturbed);

    ColumnVoxels result;
    auto entry = column.entries.begin();
    auto disturbed = column.disturbed.begin();
    for (std::int32_t done = column.firstWanted - 1;;) {
      const std::int32_t x =
          std::min({entry == column.entries.end() ? kNoBrick : entry->x,
                    disturbed == column.disturbed.end() ? kNoBrick : *disturbed,
                    scene.fills() ? sweep_.nextBrick().value_or(kNoBrick) : kNoBrick});
      const ColumnVoxels::Run gap{done + 1, std::min(x - 1, column.lastWanted)};
      if (scene.fills() && sweep_.windingAfter() != 0 && gap.first <= gap.last) {
        result.interior.push_back(gap);
      }
      if (x > column.lastWanted) return result;

      triangles_.clear();
      for (; entry != column.entries.end() && entry->x == x; ++entry) {
        if (!scene.isCap(entry->triangle)) triangles_.push_back(entry->triangle);
      }
      const bool isDisturbed = disturbed != column.disturbed.end() && *disturbed == x;
      if (isDisturbed) ++disturbed;
      if (scene.fills()) sweep_.pass(x);
      if (x < column.firstWanted) continue;

      const Coord corner = (column.key + Coord{x, 0, 0}) << kBrickShift;
      if (BrickRef brick = makeBrick({scene, corner, triangles_}, isDisturbed)) {
        result.bricks.push_back({x, std::move(brick)});
      }
      done = x;
    }
  }

 private:
  void startSweep(const Scene& scene, const Column& column) {
    std::vector<Crossing>& crossings = sweep_.reset();
    std::optional<std::uint32_t> previous;
    for (const Column::Entry& entry : column.entries) {
      if (entry.triangle != previous && scene.isWall(entry.triangle)) {
        addCrossings(relativeTo(scene.triangle(entry.triangle), column.key << kBrickShift),
                     crossings);
      }
      previous = entry.triangle;
    }
    sweep_.start();
  }

  BrickRef makeBrick(const BrickTriangles& brick, bool isDisturbed) {
    const Scene& scene = brick.scene;
    const Fill fill = scene.options.fill;
    const std::optional<Value>& uniform = scene.appearance.uniform;
    if (fill != Fill::kCenters || isDisturbed) painter_.findSurface(brick, 0, surface_);
    if (fill == Fill::kSurface) {
      leaves_.load(surface_);
      return uniform ? leaves_.toBrick(*uniform)
                     : painter_.paint(brick, leaves_, surface_, kSurfaceReach);
    }

    if (isDisturbed) {
      fillOpenBrick(scene.capField, sweep_, surface_, brick.corner, scene.snapped.cells, voxels_);
    }
    const BrickRows& inside = isDisturbed ? voxels_ : sweep_.inside();
    const std::uint64_t keptSurface = fill == Fill::kSolid ? ~std::uint64_t{0} : 0;
    for (int row = 0; row < BrickRows::kCount; ++row) {
      voxels_.rows[row] = inside.rows[row] | (surface_.rows[row] & keptSurface);
    }
    leaves_.load(voxels_);
    if (uniform == scene.appearance.interior) return leaves_.toBrick(*uniform);
    if (fill == Fill::kSolid) return painter_.paint(brick, leaves_, surface_, kSurfaceReach);

    painter_.findSurface(brick, kCentresReach, surface_);
    for (int row = 0; row < BrickRows::kCount; ++row) surface_.rows[row] &= voxels_.rows[row];
    return painter_.paint(brick, leaves_, surface_, kCentresReach);
  }

  WindingSweep sweep_;
  BrickRows surface_;
  BrickRows voxels_;
  LeafMasks leaves_;
  Painter painter_;
  std::vector<std::uint32_t> triangles_;
};

}  // namespace

ColumnVoxels voxelizeColumn(const Scene& scene, Column column) {
  thread_local const auto worker = std::make_unique<ColumnWorker>();
  return worker->run(scene, column);
}

}  // namespace voxpipe
