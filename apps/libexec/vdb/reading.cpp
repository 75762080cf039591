#include <algorithm>
#include <sstream>

#include "libexec/vdb/grids.hpp"
#include "libexec/vdb/openvdb.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::vdb {
namespace {

using openvdb::GridBase;
using openvdb::Vec3SGrid;

openvdb::GridPtrVec gridsIn(std::string_view file) {
  std::istringstream stream(std::string(file), std::ios::binary);
  stream.exceptions(std::ios::failbit | std::ios::badbit);
  try {
    return *openvdb::io::Stream(stream, false).getGrids();
  } catch (const std::ios::failure&) {
    throw Error("truncated: the file ends before its grids do");
  } catch (const openvdb::Exception& error) {
    throw Error(fmt::format("OpenVDB cannot read it: {}", error.what()));
  }
}

bool isColor(const GridBase::Ptr& grid) {
  const std::string name = toLower(grid->getName());
  return grid->isType<Vec3SGrid>() && (name == "cd" || name == "color" || name == "colour");
}

Grid placeOf(const GridBase& source, std::string& warnings) {
  const openvdb::math::Transform& transform = source.transform();
  const auto toWorld = [&](Coord index) {
    const openvdb::Vec3d point = transform.indexToWorld(openvdb::Coord(index.x, index.y, index.z));
    return Vec3(point.x(), point.y(), point.z());
  };
  const double size = transform.voxelSize().x();
  const Grid grid{size, toWorld({}) - size / 2};
  const auto agrees = [&](const Grid& other) {
    return std::ranges::all_of(
        std::array{Coord{}, Coord::along(0), Coord::along(1), Coord::along(2)}, [&](Coord index) {
          return glm::distance(other.toWorld(toVec3(index) + 0.5), toWorld(index)) < 1e-4 * size;
        });
  };
  // The note is exact, but outlasts a change of the transform.
  if (const auto note = source.getMetadata<openvdb::StringMetadata>(std::string(kGridKey))) {
    if (const std::optional<Grid> noted = parseGridNote(note->value()); noted && agrees(*noted)) {
      return *noted;
    }
  }
  if (!agrees(grid)) {
    warnings += "its voxels are turned or stretched, and are taken as upright cubes\n";
  }
  return grid;
}

/// Puts cubes of OpenVDB's node sizes into a tree, with their colours.
class Filler {
 public:
  Filler(const GridBase& shape, const Vec3SGrid* colors, Tree& tree)
      : shape_(shape), colors_(colors), tree_(tree) {
    if (colors != nullptr) accessor_.emplace(colors->getConstAccessor());
    isAligned_ = colors == nullptr || colors->transform() == shape.transform();
  }

  void addLeaf(Coord corner, const Mask& cells) {
    if (cells.none()) return;
    requireInRange(corner.x, corner.y, corner.z);
    LeafBuilder builder;
    if (isEven(corner, 8)) {
      builder.fill(cells, valueAt(corner));
    } else {
      cells.forEach([&](int index) { builder.set(index, valueAt(corner + slotCoord(index))); });
    }
    tree_.setLeaf(corner >> kLeafShift, builder.build());
  }

  void addCube(Coord corner, int side) {
    requireInRange(corner.x, corner.y, corner.z);
    if (side == 8) return addLeaf(corner, kFullMask);
    if (side == 1 << kBrickShift && isEven(corner, side)) {
      return tree_.setBrick(corner >> kBrickShift, Brick::filled(valueAt(corner)));
    }
    if (side == 1 << kRegionShift && isEven(corner, side)) {
      return tree_.setRegion(corner >> kRegionShift, Region::filled(valueAt(corner)));
    }
    for (int i = 0; i < 8; ++i) addCube(corner + cornerOffset(i) * (side / 2), side / 2);
  }

 private:
  /// Whether the cube has one colour.
  bool isEven(Coord corner, int side) const {
    constexpr std::array kSideAtDepth{4096, 128, 8, 1};
    if (!accessor_) return true;
    const int depth = accessor_->getValueDepth({corner.x, corner.y, corner.z});
    return isAligned_ && kSideAtDepth[std::max(depth, 0)] >= side;
  }

  Value valueAt(Coord cell) const {
    if (!accessor_) return {};
    openvdb::Coord index(cell.x, cell.y, cell.z);
    if (!isAligned_) {
      index = colors_->transform().worldToIndexCellCentered(shape_.indexToWorld(index));
    }
    const openvdb::Vec3s light = accessor_->getValue(index);
    const auto part = [&](int i) { return toSrgb(light[i] > 0 ? light[i] : 0); };
    return Value::of({part(0), part(1), part(2)});
  }

  const GridBase& shape_;
  const Vec3SGrid* colors_;
  std::optional<Vec3SGrid::ConstAccessor> accessor_;
  bool isAligned_;
  Tree& tree_;
};

Coord fromVdb(const openvdb::Coord& index) { return {index.x(), index.y(), index.z()}; }

/// A level set is solid where it is negative; any other grid where it is active and above zero.
template <class VdbGrid>
void fill(const VdbGrid& grid, Filler& filler) {
  using Number = typename VdbGrid::ValueType;
  bool isLevelSet = false;
  if constexpr (std::is_floating_point_v<Number>) {
    isLevelSet = grid.getGridClass() == openvdb::GRID_LEVEL_SET ||
                 (grid.getGridClass() == openvdb::GRID_UNKNOWN && grid.background() > 0);
  }
  const auto isSolid = [&](const auto& entry) {
    const auto number = static_cast<double>(entry.getValue());
    return isLevelSet ? number < 0 : entry.isValueOn() && number > 0;
  };
  for (auto leaf = grid.tree().cbeginLeaf(); leaf; ++leaf) {
    Mask cells;
    for (auto voxel = leaf->cbeginValueAll(); voxel; ++voxel) {
      if (isSolid(voxel)) cells.set(slotIndex(fromVdb(voxel.getCoord())));
    }
    filler.addLeaf(fromVdb(leaf->origin()), cells);
  }
  auto tile = grid.tree().cbeginValueAll();
  for (tile.setMaxDepth(tile.getLeafDepth() - 1); tile; ++tile) {
    if (isSolid(tile)) filler.addCube(fromVdb(tile.getCoord()), tile.getBoundingBox().dim().x());
  }
}

using ShapeGrids = openvdb::TypeList<openvdb::FloatGrid, openvdb::DoubleGrid, openvdb::Int32Grid,
                                     openvdb::BoolGrid, openvdb::MaskGrid>;

/// The lowest gives the shape.
int rankOf(const GridBase::Ptr& grid) {
  if (!grid->apply<ShapeGrids>([](const auto&) {})) return 3;
  return grid->getGridClass() == openvdb::GRID_LEVEL_SET ? 0 : grid->getName() == "density" ? 1 : 2;
}

}  // namespace

Tree treeOfFile(std::string_view file, std::string& warnings) {
  openvdb::initialize();
  const openvdb::GridPtrVec grids = gridsIn(file);
  const auto shape = std::ranges::min_element(grids, {}, rankOf);
  if (shape == grids.end() || rankOf(*shape) == 3) {
    throw Error("it has no level set, fog volume or mask");
  }
  const auto colors = std::ranges::find_if(grids, isColor);
  std::vector<std::string> others;
  for (auto grid = grids.begin(); grid != grids.end(); ++grid) {
    if (grid != shape && grid != colors) others.push_back(excerpt((*grid)->getName()));
  }
  if (!others.empty()) {
    warnings +=
        fmt::format("its grid {} gives the voxels, and these are left out: {}\n",
                    printable(excerpt((*shape)->getName())), printable(joined(others, ", ")));
  }

  const bool hasColors = colors != grids.end();
  Tree tree({placeOf(**shape, warnings), hasColors ? ChannelSet{Channel::kColor} : ChannelSet{}});
  Filler filler(**shape, hasColors ? openvdb::gridPtrCast<Vec3SGrid>(*colors).get() : nullptr,
                tree);
  (*shape)->apply<ShapeGrids>([&](const auto& grid) { fill(grid, filler); });
  return tree;
}

}  // namespace voxpipe::vdb
