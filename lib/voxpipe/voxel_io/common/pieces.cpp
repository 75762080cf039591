#include "voxpipe/voxel_io/common/pieces.hpp"

#include <algorithm>
#include <map>

#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

constexpr int kShift = 8;

Box placed(const Box& box, Coord corner) { return {corner + box.min, corner + box.max}; }

}  // namespace

/// Calls `visit(part, corner, voxels)` for the voxels that each part has in each leaf.
template <class Visit>
void Pieces::forEachShare(const Box& box, const Visit& visit) const {
  forEachLeafIn(tree_, box, [&](Coord corner, const Slot<Leaf>& leaf, Mask rest) {
    if (names_.size() == 1) return visit(0, corner, rest);
    if (const Value* sole = leaf.soleValue()) return visit(partOf_[sole->material()], corner, rest);
    std::map<std::uint32_t, Mask> shares;
    rest.forEach([&](int index) { shares[partOf_[leaf.value(index).material()]].set(index); });
    for (const auto& [part, voxels] : shares) visit(part, corner, voxels);
  });
}

Pieces::Pieces(const Tree& tree, const TreeOutput& output) : tree_(tree), names_{""} {
  const TreeInfo& info = tree.info();
  for (const MaterialDetails& details : info.details) names_.push_back(details.part);
  std::ranges::sort(names_);
  names_.erase(std::unique(names_.begin(), names_.end()), names_.end());
  for (std::size_t i = 0; i < info.materials.size(); ++i) {
    partOf_.push_back(static_cast<std::uint32_t>(
        std::ranges::lower_bound(names_, info.detailsOf(i).part) - names_.begin()));
  }
  if (const std::optional<Box>& box = output.box;
      box && names_.size() == 1 &&
      std::max({box->extent(0), box->extent(1), box->extent(2)}) <= 1 << kShift) {
    pieces_ = {{*box, static_cast<std::uint32_t>(countVoxels(tree))}};
    return;
  }

  const auto forAllShares = [&](const auto& visit) {
    forEachBrick(tree, [&](Coord key, const Slot<Brick>& /*brick*/) {
      forEachShare(Box::cube(key << kBrickShift, 1 << kBrickShift), visit);
    });
  };
  std::vector<Box> bounds(names_.size());
  if (names_.size() == 1) {
    bounds[0] = boundsOf(tree);
  } else {
    forAllShares([&](std::uint32_t part, Coord corner, const Mask& voxels) {
      bounds[part].include(placed(voxels.bounds(), corner));
    });
  }
  std::map<std::pair<std::uint32_t, Coord>, Piece> found;
  forAllShares([&](std::uint32_t part, Coord corner, const Mask& voxels) {
    const Box cells = placed(voxels.bounds(), corner - bounds[part].min);
    Box{cells.min >> kShift, cells.max >> kShift}.forEach([&](Coord key) {
      const Coord first = bounds[part].min + (key << kShift);
      const Mask own = voxels & Mask::of(Box::cube(first - corner, 1 << kShift));
      if (own.none()) return;
      Piece& piece = found[{part, key}];
      piece.cells.include(placed(own.bounds(), corner));
      piece.voxelCount += own.count();
      piece.part = part;
    });
  });
  for (const auto& entry : found) pieces_.push_back(entry.second);
}

}  // namespace voxpipe
