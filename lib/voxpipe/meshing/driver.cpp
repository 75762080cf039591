#include "voxpipe/meshing/driver.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/meshing/blocks/material_quads.hpp"
#include "voxpipe/meshing/blocks/octree_quads.hpp"
#include "voxpipe/meshing/blocks/stitcher.hpp"
#include "voxpipe/meshing/blocks/whole_mesh.hpp"
#include "voxpipe/meshing/common/welder.hpp"
#include "voxpipe/meshing/region_mesher.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// Only the mesh of cubes grows with the volume, and a small file can describe a vast one.
Stream withinCubeLimit(Tree tree) {
  constexpr std::uint64_t kMaxCubes = 1 << 28;
  if (const std::uint64_t count = countVoxels(tree); count > kMaxCubes) {
    throw Error(
        ErrorKind::kLimit,
        fmt::format("{} voxels are over the limit of {} for a mesh of cubes; use another style",
                    count, kMaxCubes));
  }
  return streamOf(std::move(tree));
}

/// The sharp style needs a surface. The other styles would only carry it along.
Stream withChannelsFor(const MeshPlan& plan, Stream tree) {
  return plan.isSharp() ? withEstimatedSurface(std::move(tree)) : withoutSurface(std::move(tree));
}

/// Meshes the bricks of a stream in batches. Each batch is made in parallel, and is delivered in
/// order while the next one is made.
///
/// `Output` has a type Part for what one brick gives. Its `fromQuads(quads, brick, leftOut)` and
/// `fromPatch(patch)` make a Part, and are called in parallel. Its `deliver(parts)`, `endRegion`
/// and `startSlab` are called in order; the last two mean what they do for a Welder.
template <class Output>
class BrickWalk {
 public:
  using Part = typename Output::Part;

  BrickWalk(const MeshPlan& plan, Output& output) : plan_(plan), output_(output) {}

  void run(Stream tree) {
    if (plan_.options.style == MeshStyle::kCubes) tree = withinCubeLimit(collect(tree));
    // Packing the regions that wait for the next slab costs little beside making faces.
    Reach reach = kAdjacentBricks;
    reach.looseBytes = 1 << 20;
    RegionWindow window(std::move(tree), reach);
    while (const std::optional<Coord> key = window.advance()) {
      meshRegion(window.tree(), *key);
    }
    deliverMade();
    deliverStitched(stitcher_.finish());
  }

 private:
  struct Batch {
    Coord region;
    std::vector<Part> parts;
    std::vector<std::vector<Quad>> leftOut;
    bool endsRegion;
  };

  void meshRegion(const Tree& window, Coord key) {
    const RegionMesher mesher(window, key, plan_);
    const std::vector<Coord> bricks = mesher.bricks();
    // A brick of cubes has over a million quads.
    const std::size_t batchSize = plan_.options.style == MeshStyle::kCubes ? 2 : batchOf(4);
    for (std::size_t first = 0; first < bricks.size(); first += batchSize) {
      const std::size_t count = std::min(batchSize, bricks.size() - first);
      Batch batch{key, std::vector<Part>(count), std::vector<std::vector<Quad>>(count),
                  first + count == bricks.size()};
      parallelFor(count + 1, [&](std::size_t task) {
        if (task == 0) return deliverMade();
        batch.parts[task - 1] =
            meshBrick(mesher, bricks[first + task - 1], batch.leftOut[task - 1]);
      });
      made_.push_back(std::move(batch));
    }
    if (bricks.empty()) made_.push_back({key, {}, {}, true});
  }

  void deliverMade() {
    for (Batch& batch : std::exchange(made_, {})) {
      if (std::exchange(slab_, batch.region.z) != batch.region.z) output_.startSlab();
      if (!batch.parts.empty()) output_.deliver(std::move(batch.parts));
      for (const std::vector<Quad>& quads : batch.leftOut) {
        atSides_.insert(atSides_.end(), quads.begin(), quads.end());
      }
      if (!batch.endsRegion) continue;
      deliverStitched(stitcher_.add(batch.region, std::exchange(atSides_, {})));
      output_.endRegion(batch.region, stitcher_.deferred());
    }
  }

  Part meshBrick(const RegionMesher& mesher, Coord key, std::vector<Quad>& leftOut) const {
    if (!plan_.isBlocks()) return output_.fromPatch(mesher.makeTriangles(key));
    thread_local std::vector<Quad> quads;
    quads.clear();
    mesher.addQuads(key, quads, plan_.options.style == MeshStyle::kGreedy ? leftOut : quads);
    return output_.fromQuads(quads, key, leftOut);
  }

  void deliverStitched(const std::vector<Quad>& quads) {
    if (quads.empty()) return;
    std::vector<Part> parts;
    parts.push_back(output_.fromQuads(quads, std::nullopt, {}));
    output_.deliver(std::move(parts));
  }

  const MeshPlan& plan_;
  Output& output_;
  std::vector<Batch> made_;
  std::optional<std::int32_t> slab_;
  std::vector<Quad> atSides_;
  Stitcher stitcher_;
};

using Quads = std::span<const Quad>;

struct ToSink {
  using Part = Patch;
  const MeshPlan& plan;
  MeshSink& sink;
  Welder welder;
  std::uint64_t faceCount = 0;

  Part fromQuads(Quads quads, std::optional<Coord> brick, Quads leftOut) const {
    return brick ? makeBrickPatch(*brick, quads, leftOut, plan) : makePatch(quads, plan);
  }
  static Part fromPatch(Patch patch) { return patch; }
  void endRegion(Coord key, Quads toCome) { welder.endRegion(key, toCome); }
  void startSlab() { welder.startSlab(); }
  void deliver(std::vector<Part> parts) {
    for (const Patch& patch : parts) faceCount += patch.chunk.faces.size();
    sink.add(welder.weld(std::move(parts)));
  }
};

struct ToCount {
  using Part = std::size_t;
  std::uint64_t faceCount = 0;

  static Part fromQuads(Quads quads, std::optional<Coord> /*brick*/, Quads /*leftOut*/) {
    return quads.size();
  }
  static Part fromPatch(const Patch& patch) { return patch.chunk.faces.size(); }
  static void endRegion(Coord /*key*/, Quads /*toCome*/) {}
  static void startSlab() {}
  void deliver(const std::vector<Part>& parts) {
    for (const std::size_t count : parts) faceCount += count;
  }
};

struct ToQuads {
  using Part = std::vector<Quad>;
  std::vector<Quad> all;

  static Part fromQuads(Quads quads, std::optional<Coord> /*brick*/, Quads /*leftOut*/) {
    return {quads.begin(), quads.end()};
  }
  static Part fromPatch(const Patch& /*patch*/) { return {}; }
  static void endRegion(Coord /*key*/, Quads /*toCome*/) {}
  static void startSlab() {}
  void deliver(const std::vector<Part>& parts) {
    for (const Part& quads : parts) all.insert(all.end(), quads.begin(), quads.end());
  }
};

class Discard final : public MeshSink {
 public:
  void begin(const MeshLayout& /*layout*/) override {}
  void add(std::span<const MeshChunk> /*chunks*/) override {}
  void end() override {}
};

std::vector<Quad> plainQuadsOf(const Tree& tree, const MeshPlan& plan) {
  if (plan.isOctree()) return makeOctreeQuads(tree, plan);
  ToQuads output;
  // Room for a curved surface; growing would leave as much again lying idle in the heap.
  constexpr std::size_t kQuadsInLeaf = 24;
  constexpr std::size_t kMostReserved = 1 << 21;
  std::size_t leaves = 0;
  for (const auto& entry : tree.regions()) {
    for (const BrickRef& brick : entry.second->children()) leaves += brick->children().size();
  }
  output.all.reserve(std::min(kQuadsInLeaf * leaves, kMostReserved));
  BrickWalk(plan, output).run(streamOf(tree));
  return std::move(output.all);
}

std::vector<Quad> allQuadsOf(const Tree& tree, const MeshPlan& plan) {
  if (!plan.hasMaterials()) return plainQuadsOf(tree, plan);
  return makeMaterialQuads(tree, plan, [&](const Tree& part) { return plainQuadsOf(part, plan); });
}

}  // namespace

std::uint64_t meshTree(Stream tree, const MeshPlan& plan, MeshSink& sink) {
  VOXPIPE_ASSERT(plan.grid == tree->info().grid);
  tree = withChannelsFor(plan, std::move(tree));
  if (plan.needsWholeTree()) {
    const Tree whole = collect(tree);
    return emitWholeMesh(whole, allQuadsOf(whole, plan), plan, sink);
  }
  const MeshLayout layout = plan.layout();
  ToSink output{plan, sink, Welder()};
  sink.begin(layout);
  BrickWalk(plan, output).run(std::move(tree));
  sink.end();
  return output.faceCount;
}

std::uint64_t countFaces(Stream tree, const MeshPlan& plan) {
  // Atlases and watertight meshes split their quads as they make the vertices.
  if (plan.needsWholeTree() && (plan.hasAtlas || plan.options.watertight)) {
    Discard nowhere;
    return meshTree(std::move(tree), plan, nowhere);
  }
  tree = withChannelsFor(plan, std::move(tree));
  if (plan.needsWholeTree()) return allQuadsOf(collect(tree), plan).size();
  ToCount output;
  BrickWalk(plan, output).run(std::move(tree));
  return output.faceCount;
}

std::uint64_t meshTree(Stream tree, const MeshOptions& options, MeshSink& sink) {
  const MeshPlan plan(options, tree->info());
  return meshTree(std::move(tree), plan, sink);
}

std::uint64_t countFaces(Stream tree, const MeshOptions& options) {
  const MeshPlan plan(options, tree->info());
  return countFaces(std::move(tree), plan);
}

LazyMesh::LazyMesh(Tree tree, const MeshPlan& plan)
    : plan_(plan), tree_(collect(withChannelsFor(plan, streamOf(std::move(tree))))) {
  VOXPIPE_ASSERT(!plan.isBlocks());
  plan_.flatSides = findFlatSides(tree_);
  // A region without voxels can still have faces, so the keys come from a window.
  RegionWindow window(streamOf(tree_), kAdjacentRegions);
  while (const std::optional<Coord> key = window.advance()) {
    const std::vector<Coord> own = RegionMesher(tree_, *key, plan_).bricks();
    bricks_.insert(bricks_.end(), own.begin(), own.end());
  }
}

Patch LazyMesh::makePatch(Coord brick) const {
  return RegionMesher(tree_, brick >> 3, plan_).makeTriangles(brick);
}

}  // namespace voxpipe
