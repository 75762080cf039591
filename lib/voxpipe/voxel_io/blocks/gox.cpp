#include <map>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/blocks/blocks.hpp"

namespace voxpipe {
namespace {

/// Goxel cannot save a layer of more than about 52,000.
constexpr std::size_t kPlacementsInLayer = 50000;
constexpr std::uint64_t kPlacementBytes = 20;
constexpr std::size_t kMostBlocks = 1 << 18;

using Dictionary = std::map<std::string_view, std::string_view>;

Dictionary readDictionary(BinaryReader& reader) {
  Dictionary dictionary;
  while (reader.remaining() > 0) {
    const std::string_view key = reader.take(reader.read<std::uint32_t>());
    if (key.empty()) break;
    dictionary[key] = reader.take(reader.read<std::uint32_t>());
  }
  return dictionary;
}

bool isNonZero(std::string_view value) {
  return value.find_first_not_of('\0') != std::string::npos;
}

class Reader {
 public:
  Reader(const std::string& name, const Warn& warn)
      : name_(name), warn_(warn), scene_({{}, {Channel::kColor}}) {}

  Tree read(std::string_view bytes) && {
    BinaryReader file(bytes, name_);
    if (file.take(4) != "GOX ") failAtOffset(name_, 0, "not a Goxel file");
    version_ = file.read<std::int32_t>();
    if (version_ != 1 && version_ != 2) {
      failAtOffset(name_, 4, fmt::format("Goxel format version {} is unknown", version_),
                   ErrorKind::kUnsupported);
    }
    bool hasLayer = false;
    while (file.remaining() > 0) {
      const std::string_view type = file.take(4);
      const BinaryReader data = file.part(file.read<std::uint32_t>());
      file.take(4);
      if (type == "BL16") blocks_.push_back({data, {}, {}});
      if (type == "LAYR") addLayer(data);
      hasLayer |= type == "LAYR";
    }
    if (!hasLayer) file.fail("truncated: the file has no layer");
    return std::move(scene_);
  }

 private:
  struct Block {
    BinaryReader png;
    Image image;
    std::array<std::optional<LeafRef>, 8> leaves;  // For placements that line up with them.
  };

  Block& blockAt(std::uint32_t number, const BinaryReader& user) {
    if (number >= blocks_.size()) {
      user.fail(
          fmt::format("a layer uses block {}, but {} come before it", number, blocks_.size()));
    }
    auto& [png, image, leaves] = blocks_[number];
    if (image.pixels.empty()) {
      const std::string where = fmt::format("{}: offset {}", name_, png.offset());
      image = decodeImage(png.take(png.remaining()), where,
                          std::size_t{kBlockImageSide} * kBlockImageSide);
      if (image.width != kBlockImageSide || image.height != kBlockImageSide) {
        throw Error(where + ": a block is not 64x64 pixels");
      }
    }
    return blocks_[number];
  }

  /// Within a layer, a block replaces all that was in its place.
  static void stamp(Block& block, Coord corner, Tree& layer) {
    const Coord far = corner + Coord::all(kBlockSide - 1);
    const Box cells{lowest(fromZUp(corner), fromZUp(far)), highest(fromZUp(corner), fromZUp(far))};
    Box{cells.min >> kLeafShift, cells.max >> kLeafShift}.forEach([&](Coord key) {
      const Coord first = key << kLeafShift;
      std::optional<LeafRef> unshared;
      const Coord half = key - (cells.min >> kLeafShift);
      auto& leaf =
          (cells.min & 7) == Coord{} ? block.leaves[half.x + 2 * half.y + 4 * half.z] : unshared;
      if (leaf) return layer.setLeaf(key, *leaf);
      const Mask covered = Mask::of({cells.min - first, cells.max - first});
      LeafBuilder builder;
      layer.leaf(key).copyTo(builder, ~covered);
      covered.forEach([&](int index) {
        const Color color = block.image.pixels[pixelOf(toZUp(first + slotCoord(index)) - corner)];
        if (color.a >= 127) builder.set(index, Value::of(opaque(color)));
      });
      layer.setLeaf(key, leaf.emplace(builder.build()));
    });
  }

  void addLayer(BinaryReader data) {
    BinaryReader placements = data.part(kPlacementBytes * data.read<std::uint32_t>());
    Dictionary dictionary = readDictionary(data);
    if (const std::optional<Grid> grid = parseGridNote(dictionary[kGridKey])) scene_.setGrid(*grid);
    if (dictionary["visible"].size() == 1 && !isNonZero(dictionary["visible"])) return;
    const std::string title = fmt::format("{}: layer {}", name_, excerpt(dictionary["name"]));
    if (isNonZero(dictionary["base_id"]) || isNonZero(dictionary["shape"])) {
      warn_(
          title +
          " is a clone or a shape, whose voxels are not in the file; unclone or merge it in Goxel");
    }
    if (isNonZero(dictionary["mode"])) warn_(title + " has a blending mode, and is simply added");

    placementCount_ += placements.remaining() / kPlacementBytes;
    if (placementCount_ > kMaxPlacements) {
      placements.fail(fmt::format("the file is over the limit of {} placed blocks", kMaxPlacements),
                      ErrorKind::kLimit);
    }

    Tree layer(scene_.info());
    while (placements.remaining() > 0) {
      throwIfCancelled();
      Block& block = blockAt(placements.read<std::uint32_t>(), placements);
      const auto [x, y, z, unused] = placements.read<std::array<std::int32_t, 4>>();
      // Version 1 gives the block's centre.
      const std::int64_t low = version_ == 1 ? -kBlockSide / 2 : 0;
      const std::int64_t high = low + kBlockSide - 1;
      importedCell({x + high, y + high, z + high}, name_, placements.offset());
      stamp(block, importedCell({x + low, y + low, z + low}, name_, placements.offset()), layer);
    }
    forEachBrick(layer, [&](Coord key, const Slot<Brick>& brick) {
      if (scene_.brick(key).isEmpty()) return scene_.setBrick(key, brick.share());
      brick.mask().forEach([&](int index) {
        LeafBuilder builder;
        brick[index].copyTo(builder, kFullMask);
        scene_.leaf(key * 8 + slotCoord(index)).copyTo(builder, ~builder.mask());
        scene_.setLeaf(key * 8 + slotCoord(index), builder.build());
      });
    });
  }

  const std::string& name_;
  const Warn& warn_;
  std::int32_t version_ = 0;
  std::uint64_t placementCount_ = 0;
  std::vector<Block> blocks_;
  Tree scene_;
};

std::string sized(std::string_view bytes) {
  return std::string(bytesOf(static_cast<std::uint32_t>(bytes.size()))).append(bytes);
}

/// Goxel neither computes nor checks the CRC.
std::string goxChunk(std::string_view type, std::string_view data) {
  return std::string(type) + sized(data) + std::string(4, 0);
}

}  // namespace

Tree readGox(ByteSource& source, const TreeReadOptions& options) {
  return Reader(source.name(), options.warn).read(source.readAll());
}

void writeGox(const Tree& tree, const TreeOutput& output) {
  const Blocks blocks = cutIntoBlocks(tree, UpAxis::kZ, kMostBlocks, output);
  std::vector<std::string> pngs(blocks.images.size());
  parallelFor(pngs.size(), [&](std::size_t i) { pngs[i] = encodePng(blocks.images[i]); });

  ByteSink& sink = output.files.create(output.path);
  sink.write(std::string("GOX ").append(bytesOf(std::int32_t{2})));
  for (const std::string& png : pngs) sink.write(goxChunk("BL16", png));
  std::span<const Blocks::Placement> rest = blocks.placements;
  do {
    const std::size_t count = std::min(rest.size(), kPlacementsInLayer);
    std::string layer(bytesOf(static_cast<std::uint32_t>(count)));
    for (const auto& [image, corner] : rest.first(count)) {
      appendBinary(layer, image, corner, std::int32_t{0});
    }
    layer += sized("name") + sized("voxels");
    if (tree.info().grid != Grid{}) layer += sized(kGridKey) + sized(gridNote(tree.info().grid));
    sink.write(goxChunk("LAYR", layer));
    rest = rest.subspan(count);
  } while (!rest.empty());
}

}  // namespace voxpipe
