#include "voxpipe/voxelize/column.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/voxelize/inside/open_fill.hpp"
#include "voxpipe/voxelize/paint/painter.hpp"
#include "voxpipe/voxelize/surface_pass.hpp"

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
  ColumnVoxels run(const Scene& scene, const Volumes& volumes, Column& column) {
    startSweep(scene, column);
    const BrickVolume::Column& known = volumes.solid.column(column.key);
    for (const auto& [x, brick] : known.bricks) {
      if (brick) column.disturbed.push_back(x);
    }
    sortByX(column.entries);
    std::ranges::sort(column.disturbed);

    ColumnVoxels result;
    auto entry = column.entries.begin();
    auto disturbed = column.disturbed.begin();
    for (std::int32_t done = column.firstWanted - 1;;) {
      const std::int32_t x = std::min({entry == column.entries.end() ? kNoBrick : entry->x,
                                       disturbed == column.disturbed.end() ? kNoBrick : *disturbed,
                                       sweep_.nextBrick().value_or(kNoBrick)});
      addInterior(known, {done + 1, std::min(x - 1, column.lastWanted)}, result.interior);
      if (x > column.lastWanted) return result;

      throwIfCancelled();
      const auto firstEntry = entry;
      while (entry != column.entries.end() && entry->x == x) ++entry;
      takeTriangles(scene, {firstEntry, entry});
      const bool isDisturbed = disturbed != column.disturbed.end() && *disturbed == x;
      if (isDisturbed) ++disturbed;
      if (scene.sweeps()) sweep_.pass(x);
      if (x < column.firstWanted) continue;

      const BrickTriangles near{scene, (column.key + Coord{x, 0, 0}) << kBrickShift, triangles_};
      BrickRef brick = scene.fillsByCells() ? makeKnown(scene, volumes, near)
                       : scene.sweeps()     ? makeSwept(scene, near, isDisturbed)
                                            : makeShell(scene, near);
      if (brick) result.bricks.push_back({x, std::move(brick), std::exchange(inside_, {})});
      done = x;
    }
  }

  ColumnVoxels trace(const Scene& scene, Column& column) {
    sortByX(column.entries);
    ColumnVoxels result;
    const auto xOf = [](const Column::Entry& entry) { return entry.x; };
    forEachRun(std::span(column.entries), xOf, [&](std::span<Column::Entry> entries) {
      throwIfCancelled();
      const Coord corner = (column.key + Coord{entries[0].x, 0, 0}) << kBrickShift;
      takeTriangles(scene, entries);
      findBarrier(scene, {scene, corner, triangles_});
      if (BrickRef brick = BrickVolume::pack(surface_)) {
        result.bricks.push_back({entries[0].x, std::move(brick)});
      }
    });
    return result;
  }

 private:
  /// Sorts one brick's entries into the mesh's own triangles and the caps.
  void takeTriangles(const Scene& scene, std::span<const Column::Entry> entries) {
    triangles_.clear();
    caps_.clear();
    for (const Column::Entry& entry : entries) {
      (scene.isCap(entry.triangle) ? caps_ : triangles_).push_back(entry.triangle);
    }
  }

  /// Sets `surface_` to the cells that stop air, or that have ground below them. The caps stop air
  /// too, so Fill::kOuter fills all that Fill::kSolid does.
  void findBarrier(const Scene& scene, const BrickTriangles& brick) {
    painter_.findSurface(brick, 0, surface_);
    if (scene.options.fill != Fill::kOuter) return;
    for (const std::uint32_t cap : caps_) {
      const Triangle triangle = scene.snapped.movedIfInGridPlane(scene.triangle(cap));
      rasterize(relativeTo(triangle, brick.corner), 0, surface_);
    }
  }

  /// Keeps the order of the triangles in each brick.
  void sortByX(std::vector<Column::Entry>& entries) {
    if (std::ranges::is_sorted(entries, {}, &Column::Entry::x)) return;
    const auto [low, high] = std::ranges::minmax(entries, {}, &Column::Entry::x);
    const std::int64_t range = std::int64_t{high.x} - low.x + 1;
    if (range > std::ssize(entries)) {
      std::ranges::stable_sort(entries, {}, &Column::Entry::x);
      return;
    }
    starts_.assign(static_cast<std::size_t>(range) + 1, 0);
    for (const Column::Entry& entry : entries) ++starts_[entry.x - low.x + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    unsorted_ = entries;
    for (const Column::Entry& entry : unsorted_) entries[starts_[entry.x - low.x]++] = entry;
  }

  void startSweep(const Scene& scene, const Column& column) {
    std::vector<Crossing>& crossings = sweep_.reset();
    const Walls& walls = scene.walls;
    const auto cross = [&](std::span<const std::uint32_t> faces) {
      for (std::size_t i = 0; i < faces.size(); ++i) {
        throwIfCancelledAt(i);
        scene.prefetch(faces, i);
        addCrossings(relativeTo(scene.triangle(faces[i]), column.key << kBrickShift), crossings);
      }
    };
    triangles_.clear();
    exact_.clear();
    std::optional<std::uint32_t> previous;
    for (const Column::Entry& entry : column.entries) {
      if (!scene.sweeps() || std::exchange(previous, entry.triangle) == entry.triangle) continue;
      const Role role = walls.roleOf(entry.triangle);
      if (role != Role::kNone) {
        (role == Role::kExact ? exact_ : triangles_).push_back(entry.triangle);
      }
    }
    cross(exact_);
    const auto bodyOf = [&](std::uint32_t face) { return walls.bodyOf[face]; };
    if (!std::ranges::is_sorted(triangles_, {}, bodyOf)) std::ranges::sort(triangles_, {}, bodyOf);
    forEachRun(std::span(triangles_), bodyOf, [&](std::span<std::uint32_t> faces) {
      const std::size_t first = crossings.size();
      cross(faces);
      sweep_.applyRole(first, walls.roleOf(faces[0]));
    });
    sweep_.start(walls.fillsNegative);
  }

  /// `gap` has no triangles.
  void addInterior(const BrickVolume::Column& known, BrickVolume::Run gap,
                   std::vector<BrickVolume::Run>& interior) const {
    if (gap.first > gap.last) return;
    if (sweep_.isInsideAfter()) interior.push_back(gap);
    for (auto run = std::ranges::lower_bound(known.full, gap.first, {}, &BrickVolume::Run::last);
         run != known.full.end() && run->first <= gap.last; ++run) {
      interior.push_back({std::max(run->first, gap.first), std::min(run->last, gap.last)});
    }
  }

  BrickRef packSamples(const BrickRows& inside, const BrickRows& marked) {
    leaves_.load(inside);
    if (std::ranges::all_of(marked.rows, [](std::uint64_t row) { return row == 0; })) {
      return leaves_.toBrick({});
    }
    markedLeaves_.load(marked);
    BrickBuilder builder;
    leaves_.occupied.forEach([&](int index) {
      LeafBuilder leaf;
      leaf.fill(leaves_.masks[index], {});
      leaf.fill(leaves_.masks[index] & markedLeaves_.masks[index], kMarkedSample);
      builder.add(index, leaf.build());
    });
    return builder.build();
  }

  BrickRef makeShell(const Scene& scene, const BrickTriangles& brick) {
    painter_.findSurface(brick, 0, surface_);
    if (scene.options.fill == Fill::kThin) {
      voxels_.clear();
      for (const std::uint32_t index : brick.indices) {
        rasterizeThin(scene.surfaceTriangle(index, brick.corner), voxels_);
      }
      for (int row = 0; row < BrickRows::kCount; ++row) surface_.rows[row] &= voxels_.rows[row];
    }
    leaves_.load(surface_);
    const std::optional<Value>& uniform = scene.appearance.uniform;
    return uniform ? leaves_.toBrick(*uniform)
                   : painter_.paint(brick, leaves_, surface_, kSurfaceReach, true);
  }

  BrickRef makeKnown(const Scene& scene, const Volumes& volumes, const BrickTriangles& brick) {
    const Appearance& appearance = scene.appearance;
    volumes.solid.load(brick.corner >> kBrickShift, voxels_);
    if (scene.sweeps()) {
      sweep_.findOverlaps(overlaps_);
      inside_ = packSamples(sweep_.inside(), overlaps_);
    } else if (appearance.info.channels.has(Channel::kSurface)) {
      findBarrier(scene, brick);
      inside_ = packSamples(voxels_, surface_);
    }
    leaves_.load(voxels_);
    if (appearance.uniform == appearance.interior || brick.indices.empty()) {
      return leaves_.toBrick(appearance.interior);
    }

    painter_.findSurface(brick, 0, surface_);
    volumes.hidden.load(brick.corner >> kBrickShift, voxels_);
    for (int row = 0; row < BrickRows::kCount; ++row) surface_.rows[row] &= ~voxels_.rows[row];
    return painter_.paint(brick, leaves_, surface_, kSurfaceReach);
  }

  BrickRef makeSwept(const Scene& scene, const BrickTriangles& brick, bool isDisturbed) {
    const bool keepsSurface = scene.options.fill != Fill::kCenters;
    if (keepsSurface) painter_.findSurface(brick, 0, surface_);
    if (isDisturbed) {
      fillOpenBrick(scene.walls.capField, sweep_, surface_, brick.corner, scene.snapped.cells,
                    voxels_);
    }
    const BrickRows& inside = isDisturbed ? voxels_ : sweep_.inside();
    if (scene.options.channels.has(Channel::kSurface)) {
      sweep_.findOverlaps(overlaps_);
      inside_ = packSamples(inside, overlaps_);
    }
    const std::uint64_t keptSurface = keepsSurface ? ~std::uint64_t{0} : 0;
    for (int row = 0; row < BrickRows::kCount; ++row) {
      voxels_.rows[row] = inside.rows[row] | (surface_.rows[row] & keptSurface);
    }
    leaves_.load(voxels_);
    const Appearance& appearance = scene.appearance;
    if (appearance.uniform == appearance.interior) return leaves_.toBrick(appearance.interior);
    if (keepsSurface) return painter_.paint(brick, leaves_, surface_, kSurfaceReach);

    painter_.findSurface(brick, kCentresReach, surface_);
    for (int row = 0; row < BrickRows::kCount; ++row) surface_.rows[row] &= voxels_.rows[row];
    return painter_.paint(brick, leaves_, surface_, kCentresReach);
  }

  std::vector<std::uint32_t> starts_;
  std::vector<Column::Entry> unsorted_;
  WindingSweep sweep_;
  BrickRows surface_;
  BrickRows voxels_;
  LeafMasks leaves_;
  BrickRows overlaps_;
  LeafMasks markedLeaves_;
  BrickRef inside_;
  Painter painter_;
  std::vector<std::uint32_t> triangles_;
  std::vector<std::uint32_t> caps_;
  std::vector<std::uint32_t> exact_;
};

thread_local std::unique_ptr<ColumnWorker> idleWorker;

/// Returns `work(ColumnWorker&)`, done with this thread's worker. The worker is taken out while in
/// use, so an exception destroys it. Otherwise the next job would find the rest of a half-made
/// brick.
template <class Work>
ColumnVoxels withOwnWorker(const Work& work) {
  std::unique_ptr<ColumnWorker> worker =
      idleWorker ? std::move(idleWorker) : std::make_unique<ColumnWorker>();
  ColumnVoxels voxels = work(*worker);
  idleWorker = std::move(worker);
  return voxels;
}

}  // namespace

ColumnVoxels voxelizeColumn(const Scene& scene, const Volumes& volumes, Column column) {
  return withOwnWorker([&](ColumnWorker& worker) { return worker.run(scene, volumes, column); });
}

ColumnVoxels traceColumn(const Scene& scene, Column& column) {
  return withOwnWorker([&](ColumnWorker& worker) { return worker.trace(scene, column); });
}

}  // namespace voxpipe
