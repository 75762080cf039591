#include <algorithm>
#include <set>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/meshing/region_mesher.hpp"

namespace voxpipe {
namespace {

/// By identity: a node that is shared cannot have changed.
bool isSame(const Slot<Brick>& a, const Slot<Brick>& b) {
  return a.isTile() ? b.isTile() && a.tileValue() == b.tileValue()
                    : !b.isTile() && a.node() == b.node();
}

/// The bricks that are occupied in `tree` and are not the same in `other`.
void addChanged(const Tree& tree, const Tree& other, std::set<Coord>& changed) {
  for (const auto& entry : tree.regions()) {
    const Region& region = *entry.second;
    const Slot<Region> counterpart = other.region(entry.first);
    if (counterpart.node() == &region) continue;
    region.mask().forEach([&](int slot) {
      if (!isSame(region.slot(slot), counterpart[slot])) {
        changed.insert((entry.first << 3) + slotCoord(slot));
      }
    });
  }
}

MeshChunk meshBrick(const Tree& tree, Coord key, const MeshPlan& plan) {
  const RegionMesher mesher(tree, key >> 3, plan);
  if (plan.isHybrid()) return mesher.makeTriangles(key).chunk;
  std::vector<Quad> quads;
  mesher.addQuads(key, quads, quads);
  return makeBrickPatch(key, quads, {}, plan).chunk;
}

}  // namespace

IncrementalMesher::IncrementalMesher(const MeshOptions& options) : options_(options) {
  if (options.style == MeshStyle::kSharp) {
    throw Error(ErrorKind::kInvalidOption, "the sharp style does not follow edits of voxels");
  }
  if (MeshPlan(options, {{}, {Channel::kColor}}).needsWholeTree()) {
    throw Error(ErrorKind::kInvalidOption,
                "textures, watertight meshes and the octree styles cannot be made brick by brick");
  }
}

std::vector<Coord> IncrementalMesher::update(const Tree& tree) {
  const MeshPlan plan(options_, tree.info());
  std::set<Coord> changed;
  const bool isComparable = tree.info() == snapshot_.info();
  addChanged(tree, isComparable ? snapshot_ : Tree(), changed);
  addChanged(snapshot_, isComparable ? tree : Tree(), changed);

  std::set<Coord> affected;
  for (const Coord key : changed) {
    Box::cube(Coord::all(-1), 3).forEach([&](Coord offset) {
      const bool sharesAFace = std::abs(offset.x) + std::abs(offset.y) + std::abs(offset.z) <= 1;
      if (sharesAFace || plan.isHybrid()) affected.insert(key + offset);
    });
  }

  // For each region, its bricks that may have faces.
  std::map<Coord, std::vector<Coord>> withFaces;
  std::vector<Coord> keys;
  for (const Coord key : affected) {
    const auto [entry, isNew] = withFaces.try_emplace(key >> 3);
    if (isNew) entry->second = RegionMesher(tree, key >> 3, plan).bricks();
    if (std::ranges::binary_search(entry->second, key) || meshes_.contains(key)) {
      keys.push_back(key);
    }
  }
  std::vector<MeshChunk> chunks(keys.size());
  parallelFor(keys.size(), [&](std::size_t i) { chunks[i] = meshBrick(tree, keys[i], plan); });

  for (std::size_t i = 0; i < keys.size(); ++i) {
    meshes_.erase(keys[i]);
    if (!chunks[i].faces.empty()) meshes_.emplace(keys[i], std::move(chunks[i]));
  }
  snapshot_ = tree;
  return keys;
}

}  // namespace voxpipe
