#include <sstream>

#include "libexec/vdb/grids.hpp"
#include "libexec/vdb/openvdb.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::vdb {
namespace {

constexpr double kLeastCellSize = 1.45e-5;

/// Writes to memory, but with the offsets that let a reader open one grid alone.
class Archive final : public openvdb::io::Archive {
 public:
  std::string bytesOf(const openvdb::GridPtrVec& grids) {
    // Blosc is optional in OpenVDB, so not every reader has it.
    setCompression(openvdb::io::COMPRESS_ZIP | openvdb::io::COMPRESS_ACTIVE_MASK);
    std::ostringstream stream(std::ios::binary);
    stream.exceptions(std::ios::badbit);  // Or it would swallow a lack of memory.
    openvdb::io::Archive::write(stream, grids, true);
    return std::move(stream).str();
  }
};

openvdb::Coord toVdb(Coord cell) { return {cell.x, cell.y, cell.z}; }

/// A value of minus the background, if that is not zero, is inactive.
template <class VdbGrid, class Convert>
typename VdbGrid::Ptr gridOf(
    const Tree& tree, const char* name, Convert convert,
    typename VdbGrid::ValueType background = openvdb::zeroVal<typename VdbGrid::ValueType>()) {
  if (tree.info().grid.size < kLeastCellSize) {
    throw Error(
        fmt::format("OpenVDB takes no cells smaller than {}; voxelize the model in smaller units",
                    kLeastCellSize));
  }
  typename VdbGrid::Ptr grid = VdbGrid::create(background);
  const auto isActive = [&](const Value& value) {
    return -background == background || convert(value) != -background;
  };
  auto& cells = grid->tree();
  forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) {
    brick.mask().forEach([&](int index) {
      const Coord corner = (key * 8 + slotCoord(index)) << kLeafShift;
      const Slot<Leaf> leaf = brick[index];
      if (leaf.isTile()) {
        return cells.addTile(1, toVdb(corner), convert(leaf.tileValue()),
                             isActive(leaf.tileValue()));
      }
      auto& made = *cells.touchLeaf(toVdb(corner));
      leaf.node()->forEach([&](int slot, const Value& value) {
        made.setValueOn(toVdb(corner + slotCoord(slot)), convert(value));
        made.setActiveState(toVdb(corner + slotCoord(slot)), isActive(value));
      });
    });
  });
  cells.prune();

  // An index of OpenVDB names the middle of its voxel.
  const Grid& own = tree.info().grid;
  const Vec3 middle = own.toWorld(Vec3(0.5));
  grid->setTransform(openvdb::math::Transform::createLinearTransform(own.size));
  grid->transform().postTranslate({middle.x, middle.y, middle.z});
  grid->insertMeta(std::string(kGridKey), openvdb::StringMetadata(gridNote(own)));
  grid->setName(name);
  return grid;
}

/// OpenVDB draws one at random; ours follows from the content, so that the bytes do too.
void replaceUuid(std::string& file, const std::string& digest) {
  constexpr std::size_t kStart = 21;
  constexpr std::size_t kLength = 36;
  for (std::size_t i = 0; i < kLength; ++i) {
    if (file.at(kStart + i) != '-') file[kStart + i] = digest[i % digest.size()];
  }
}

std::string fileOf(const openvdb::GridPtrVec& grids, const Tree& tree) {
  std::string file = Archive().bytesOf(grids);
  replaceUuid(file, summarize(streamOf(tree)).digest);
  return file;
}

}  // namespace

std::string fileOfTree(const Tree& tree) {
  openvdb::initialize();
  openvdb::GridPtrVec grids{
      gridOf<openvdb::FloatGrid>(tree, "density", [](const Value&) { return 1.0F; })};
  grids[0]->setGridClass(openvdb::GRID_FOG_VOLUME);
  if (tree.info().channels.has(Channel::kColor)) {
    grids.push_back(gridOf<openvdb::Vec3SGrid>(tree, "color", [](const Value& value) {
      const Color color = value.color();
      return openvdb::Vec3s(
          openvdb::Vec3d(toLinear(color.r), toLinear(color.g), toLinear(color.b)));
    }));
  }
  return fileOf(grids, tree);
}

std::string fileOfLevelSet(const Tree& distances, double band) {
  openvdb::initialize();
  const double size = distances.info().grid.size;
  const auto inWorld = [&](const Value& value) {
    return static_cast<float>((value.uv().x > -static_cast<float>(band) ? value.uv().x : -band) *
                              size);
  };
  const openvdb::GridPtrVec grids{
      gridOf<openvdb::FloatGrid>(distances, "distance", inWorld, static_cast<float>(band * size))};
  grids[0]->setGridClass(openvdb::GRID_LEVEL_SET);
  return fileOf(grids, distances);
}

}  // namespace voxpipe::vdb
