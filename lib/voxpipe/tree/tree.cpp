#include "voxpipe/tree/tree.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {

void validate(const TreeInfo& info) {
  validate(info.grid);
  const std::vector<std::string>& names = info.materials;
  if (names.empty() || !names[0].empty()) throw Error("the first material is not the unnamed one");
  for (std::size_t i = 1; i < names.size(); ++i) {
    if (names[i] <= names[i - 1]) throw Error("the materials are not sorted");
    if (toValidUtf8(names[i]) != names[i]) {
      throw Error(fmt::format("the material {} is not named in UTF-8", excerpt(names[i])));
    }
  }
  if (info.details.empty()) return;
  if (info.details.size() != names.size() || info.details[0] != MaterialDetails{}) {
    throw Error("the details are not one for each material, with none for the unnamed one");
  }
  for (std::size_t i = 1; i < names.size(); ++i) {
    const MaterialDetails& details = info.details[i];
    if (!details.properties.isValid() || toValidUtf8(details.part) != details.part) {
      throw Error(fmt::format(
          "the material {} has a property out of range, or a part that is not named in UTF-8",
          excerpt(names[i])));
    }
  }
}

Value fitted(const Value& value, const TreeInfo& info) {
  const Value stored = value.restrictedTo(info.channels);
  if (stored.material() >= info.materials.size()) {
    throw Error(ErrorKind::kInvalidOption,
                fmt::format("material {} is not in the tree's table", stored.material()));
  }
  return stored;
}

Tree::Tree(TreeInfo info) : info_(std::move(info)) { validate(info_); }

void Tree::setGrid(const Grid& grid) {
  validate(grid);
  info_.grid = grid;
}

Slot<Region> Tree::region(Coord key) const {
  const auto found = regions_.find(key);
  return Slot<Region>(found == regions_.end() ? nullptr : found->second.get());
}

void Tree::setRegion(Coord key, RegionRef node) {
  VOXPIPE_ASSERT(!node || node->mask().any() || node->surface());
  ++revision_.number;
  if (node) {
    regions_.insert_or_assign(regions_.end(), key, std::move(node));
  } else {
    regions_.erase(key);
  }
}

template <class Change>
void Tree::editBrick(Coord key, Change&& change) {
  ++revision_.number;
  RegionRef& parent = regions_[key >> 3];
  parent.edit().editSlot(slotIndex(key), change);
  if (parent->mask().none() && !parent->surface()) regions_.erase(key >> 3);
}

void Tree::setBrick(Coord key, BrickRef node) {
  VOXPIPE_ASSERT(!node || node->mask().any());
  editBrick(key, [&](BrickRef& slot) { slot = std::move(node); });
}

void Tree::setLeaf(Coord key, LeafRef node) {
  editBrick(key >> 3, [&](BrickRef& parent) {
    parent.edit().editSlot(slotIndex(key), [&](LeafRef& slot) { slot = std::move(node); });
    if (parent->mask().none()) parent = {};
  });
}

void Tree::forEachVoxel(const std::function<void(Coord, const Value&)>& visit) const {
  for (const auto& [key, node] : regions_) voxpipe::forEachVoxel(key, *node, visit);
}

bool operator==(const Tree& a, const Tree& b) {
  return a.info_ == b.info_ && std::equal(a.regions_.begin(), a.regions_.end(), b.regions_.begin(),
                                          b.regions_.end(), [](const auto& x, const auto& y) {
                                            return x.first == y.first &&
                                                   (x.second == y.second || *x.second == *y.second);
                                          });
}

void forEachVoxel(Coord key, const Region& region,
                  const std::function<void(Coord, const Value&)>& visit) {
  region.mask().forEach([&](int brickIndex) {
    throwIfCancelled();
    const Slot<Brick> brick = region.slot(brickIndex);
    const Coord brickKey = (key << 3) + slotCoord(brickIndex);
    brick.mask().forEach([&](int leafIndex) {
      const Coord corner = ((brickKey << 3) + slotCoord(leafIndex)) << kLeafShift;
      brick[leafIndex].share()->forEach(
          [&](int index, const Value& value) { visit(corner + slotCoord(index), value); });
    });
  });
}

}  // namespace voxpipe
