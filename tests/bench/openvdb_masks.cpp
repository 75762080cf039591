#include "openvdb_masks.hpp"

#include "libexec/vdb/openvdb.hpp"
#include "voxpipe/tree/traverse.hpp"

using namespace voxpipe;

namespace {

void fill(openvdb::MaskTree& mask, const Tree& tree) {
  const auto peerCell = [](Coord cell) { return openvdb::Coord(cell.x, cell.y, cell.z); };
  forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) {
    brick.mask().forEach([&](int index) {
      const Coord corner = (key * 8 + slotCoord(index)) * 8;
      if (brick[index].isTile()) return mask.addTile(1, peerCell(corner), true, true);
      auto* leaf = mask.touchLeaf(peerCell(corner));
      brick[index].mask().forEach(
          [&](int cell) { leaf->setValueOn(peerCell(corner + slotCoord(cell))); });
    });
  });
  openvdb::tools::prune(mask);
}

}  // namespace

struct OpenVdbMasks::Trees {
  openvdb::MaskTree first;
  openvdb::MaskTree second;
  std::unique_ptr<openvdb::MaskTree> result;
};

OpenVdbMasks::OpenVdbMasks(const Tree& first, const Tree& second)
    : trees_(std::make_unique<Trees>()) {
  fill(trees_->first, first);
  fill(trees_->second, second);
}

OpenVdbMasks::~OpenVdbMasks() = default;

void OpenVdbMasks::copyFirst() {
  trees_->result = std::make_unique<openvdb::MaskTree>(trees_->first);
}

void OpenVdbMasks::combine(SetOperation operation) {
  openvdb::MaskTree& result = *trees_->result;
  if (operation == SetOperation::kUnion) result.topologyUnion(trees_->second);
  if (operation == SetOperation::kIntersect) result.topologyIntersection(trees_->second);
  if (operation == SetOperation::kSubtract) result.topologyDifference(trees_->second);
  openvdb::tools::prune(result);
}

std::uint64_t OpenVdbMasks::countResult() const { return trees_->result->activeVoxelCount(); }
