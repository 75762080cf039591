#include "voxpipe/voxelize/surface_pass.hpp"

#include <map>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/surface/support.hpp"
#include "voxpipe/tree/window.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"
#include "voxpipe/voxelize/raster/binning.hpp"
#include "voxpipe/voxelize/strips.hpp"
#include "voxpipe/voxelize/surface/edge_solver.hpp"
#include "voxpipe/voxelize/surface/wires.hpp"

namespace voxpipe {
namespace {

using Indices = std::vector<std::uint32_t>;

Mask markedIn(const Slot<Leaf>& slot) {
  if (const Value* sole = slot.soleValue()) return *sole == kMarkedSample ? slot.mask() : Mask{};
  if (slot.isTile()) return slot.tileValue() == kMarkedSample ? kFullMask : Mask{};
  const Leaf& leaf = *slot.node();
  return leaf.common() == kMarkedSample ? leaf.mask() & ~leaf.exceptions() : leaf.exceptions();
}

/// One thread's memory for bricks.
class BrickCaster {
 public:
  const Lattice& run(const Scene& scene, const Neighbourhood<Brick>& inside, Coord corner,
                     std::span<const std::uint32_t> triangles) {
    lattice_.box = grown(kBrickSamples, kWireMargin);
    lattice_.inside.load(inside);
    hits_.clear();
    wireLike_.clear();
    for (std::size_t step = 0; const std::uint32_t index : triangles) {
      throwIfCancelledAt(step++);
      cast(scene, index, corner);
    }
    sortByEdge(hits_, spare_, kEdgeOf);

    bricks_ = &inside;
    areMarksLoaded_ = false;
    if (scene.options.fill == Fill::kOuter) letAirIn();
    throwIfCancelled();
    solveEdges(scene);
    // A flat base lies in a plane of a fitted grid, and no tube may poke through it.
    std::optional<Box> bounds;
    if (const SnappedMesh& snapped = scene.snapped; snapped.hasTriangleInGridPlane) {
      bounds = {snapped.cells.min - corner, snapped.cells.max - corner};
    }
    const Lattice* wired = withWires(lattice_, wireLike_, bounds);
    return wired != nullptr ? *wired : lattice_;
  }

 private:
  // As a function, it would be called through a pointer.
  static constexpr auto kEdgeOf = [](const Hit& hit) { return hit.point.edge(); };

  const Samples& marks() {
    if (!std::exchange(areMarksLoaded_, true)) marks_.load(*bricks_, markedIn);
    return marks_;
  }

  void cast(const Scene& scene, std::uint32_t index, Coord corner) {
    const Role role = scene.sweeps() ? scene.walls.roleOf(index) : Role::kNone;
    const Triangle triangle = relativeTo(scene.triangle(index), corner);
    const std::size_t first = hits_.size();
    addHits(triangle, scene.normalOf(index), role == Role::kNone, lattice_.box, hits_);
    const std::span<Hit> own = std::span(hits_).subspan(first);
    if (role == Role::kInverted || role == Role::kReversed) {
      for (Hit& hit : own) {
        hit.point = hit.point.reversed();
        hit.enters = !hit.enters;
      }
    }
    if (scene.isCap(index)) {
      for (Hit& hit : own) hit.isCap = true;
      return;
    }
    const int leastAlpha = scene.leastAlpha[scene.mesh.materialOf(index)];
    if (leastAlpha == 0 && couldBeOnWire(triangle)) wireLike_.push_back(triangle);
    if (leastAlpha == 0 || role != Role::kNone || own.empty()) return;

    const TriangleFrame frame(toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2]));
    const TriangleColor color(scene.mesh, index);
    const auto isClear = [&](const Hit& hit) {
      Vec3 place = toVec3(hit.point.sample()) + 0.5;
      place[hit.point.axis()] += static_cast<double>(hit.point.step()) / kEdgeSteps;
      return color.at(frame.nearestWeights(place)).a < leastAlpha;
    };
    hits_.erase(
        std::remove_if(hits_.begin() + static_cast<std::ptrdiff_t>(first), hits_.end(), isClear),
        hits_.end());
  }

  /// Fill::kOuter knows cells, not samples. The centre of a surface cell is outside if air gets
  /// there without passing a triangle.
  void letAirIn() {
    lattice_.points.resize(hits_.size());
    std::ranges::transform(hits_, lattice_.points.begin(), &Hit::point);
    lattice_.index();
    const Samples& isSurface = marks();
    const auto open = [&](int axis, int y, int z) { return ~lattice_.crossed(axis).row(y, z); };
    const auto besides = [&](const auto& rowAt, int y, int z) {
      return (rowAt(y + 1, z) & open(1, y, z)) | (rowAt(y - 1, z) & open(1, y - 1, z)) |
             (rowAt(y, z + 1) & open(2, y, z)) | (rowAt(y, z - 1) & open(2, y, z - 1)) |
             (rowAt(y, z) >> 1 & open(0, y, z)) | (rowAt(y, z) & open(0, y, z)) << 1;
    };
    // Air must not seep between a plug and the surface that it rests on.
    const auto isPlain = [&](int y, int z) { return before_.row(y, z) & ~isSurface.row(y, z); };
    const Box& box = lattice_.box;
    for (int round = 1; round < kWireMargin; ++round) {
      before_ = lattice_.inside;
      const auto air = [&](int y, int z) { return ~before_.row(y, z); };
      Box{{0, box.min.y, box.min.z}, {0, box.max.y, box.max.z}}.forEach([&](Coord at) {
        const auto [unused, y, z] = at;
        const Samples::Row reached = besides(air, y, z) & ~besides(isPlain, y, z);
        lattice_.inside.row(y, z) &= ~(reached & isSurface.row(y, z));
      });
    }
  }

  void solveEdges(const Scene& scene) {
    lattice_.points.clear();
    const bool goesByWinding = scene.sweeps() || !hasInside(scene.options.fill);
    forEachRun(std::span(hits_), kEdgeOf, [&](std::span<Hit> run) {
      const Coord start = run[0].point.sample();
      const Coord end = start + Coord::along(run[0].point.axis());
      EdgeSolver::Ends ends{lattice_.inside.test(start), lattice_.inside.test(end), goesByWinding,
                            false, scene.walls.fillsNegative};
      ends.isDeep =
          ends.startsInside && ends.endsInside && (marks().test(start) || marks().test(end));
      solver_.solve(run, ends, lattice_.points);
    });
    lattice_.index();
    // A plug or a smooth cap has no triangle.
    EdgePoints unknown;
    lattice_.forEachBareChange(
        [&](Coord sample, int axis) { unknown.emplace_back(sample, axis, kEdgeSteps / 2, 0); });
    if (!unknown.empty()) lattice_.add(std::move(unknown));
  }

  Lattice lattice_;
  const Neighbourhood<Brick>* bricks_ = nullptr;
  Samples marks_;
  bool areMarksLoaded_ = false;
  Samples before_;
  std::vector<Hit> hits_;
  std::vector<Hit> spare_;
  std::vector<Triangle> wireLike_;
  EdgeSolver solver_;
};

class SurfacePass {
 public:
  SurfacePass(std::shared_ptr<const Scene> scene, const KeyRange& share)
      : scene_(std::move(scene)), share_(share) {
    // The caps of a smooth fill only help to compute it.
    const std::size_t count = scene_->options.fill == Fill::kWinding ? scene_->mesh.triangles.size()
                                                                     : scene_->triangleCount();
    const Box within = keysOf(grown(scene_->snapped.kept, kSurfacePassReach), kRegionShift);
    std::vector<Coord> keys;
    for (std::uint32_t i = 0; i < count; ++i) {
      throwIfCancelledAt(i);
      listBlocks(scene_->triangle(i), kRegionShift, within, keys, kWireMargin);
      for (const Coord key : keys) {
        if (isOwn(key)) triangles_[key].push_back(i);
      }
    }
  }

  RegionRef run(const Tree& window, Coord key) {
    if (!isOwn(key)) return {};
    const SurfaceAround surface(window, key);
    Mask slots = bricksWithMixedGroups(surface.inside());
    std::vector<Indices> ofBrick(kSlotCount);
    std::vector<Coord> bricks;
    for (std::size_t step = 0; const std::uint32_t index : std::exchange(triangles_[key], {})) {
      throwIfCancelledAt(step++);
      listBlocks(scene_->triangle(index), kBrickShift, Box::cube(key * 8, 8), bricks, kWireMargin);
      for (const Coord brick : bricks) {
        slots.set(slotIndex(brick));
        ofBrick[slotIndex(brick)].push_back(index);
      }
    }
    const Fill fill = scene_->options.fill;
    const Neighbourhood<Region> voxels = regionsAround(window, key);
    std::vector<BrickRef> supported(kSlotCount);
    SurfaceRef made = makeSurface(surface.inside().centre().tileMask(), slots, [&](int slot) {
      const Lattice& lattice = threadScratch<BrickCaster>().run(
          *scene_, surface.inside().around(slot), (key * 8 + slotCoord(slot)) << kBrickShift,
          ofBrick[slot]);
      if (fill == Fill::kCenters || fill == Fill::kThin) {
        supported[slot] = withSupport(voxels.around(slot), lattice, scene_->appearance.interior);
      }
      return lattice.store();
    });
    RegionRef region = voxels.centre().share();
    for (int slot = 0; slot < kSlotCount; ++slot) {
      if (supported[slot]) {
        region.edit().editSlot(slot, [&](BrickRef& old) { old = std::move(supported[slot]); });
      }
    }
    return withSurface(std::move(region), std::move(made));
  }

 private:
  bool isOwn(Coord key) const { return key >= share_.first && key < share_.end; }

  std::shared_ptr<const Scene> scene_;
  KeyRange share_;
  std::map<Coord, Indices> triangles_;
};

}  // namespace

Stream addSurfacePoints(Stream firstPass, std::shared_ptr<const Scene> scene,
                        const KeyRange& share) {
  TreeInfo info = firstPass->info();
  const auto pass = std::make_shared<SurfacePass>(std::move(scene), share);
  return mapWindow(std::move(firstPass), std::move(info), kAdjacentBricks,
                   [pass](const Tree& window, Coord key) { return pass->run(window, key); });
}

}  // namespace voxpipe
