#include "voxpipe/voxel_io/minecraft/layout.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/common/dense_builder.hpp"
#include "voxpipe/voxel_io/minecraft/block_table.hpp"
#include "voxpipe/voxel_io/minecraft/build.hpp"

namespace voxpipe::minecraft {
namespace {

using Place = std::array<std::int64_t, 3>;

const Tag& required(const Tag& parent, std::string_view key, TagType type) {
  if (parent[key].type != type) {
    throw Error(fmt::format("its {} is missing, or of the wrong type", key));
  }
  return parent[key];
}

std::int64_t lengthOf(const Tag& list) { return list.type == TagType::kList ? list.number : 0; }

Place placeOf(const Tag& tag) {
  const auto part = [&](const char* axis) {
    return std::int64_t{static_cast<std::int32_t>(tag[axis].number)};
  };
  return {part("x"), part("y"), part("z")};
}

Box boxAt(const Place& corner, const Place& size) {
  if (std::ranges::max(size) > DenseBuilder::kMaxSide) {
    throw Error(ErrorKind::kLimit,
                fmt::format("a side is over the limit of {} blocks", DenseBuilder::kMaxSide));
  }
  if (std::ranges::min(size) == 0) return {};
  return {
      requireInRange(corner[0], corner[1], corner[2]),
      requireInRange(corner[0] + size[0] - 1, corner[1] + size[1] - 1, corner[2] + size[2] - 1)};
}

void addSchematic(const Tag& root, Layout& layout) {
  const std::int64_t version = root["Version"].number;
  if (version > 3) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("it is a Sponge schematic of version {}; 1 to 3 are read", version));
  }
  const Tag& blocks = version == 3 ? root["Blocks"] : root;
  layout.entityCount = lengthOf(root["Entities"]) + lengthOf(blocks["BlockEntities"]) +
                       lengthOf(root["TileEntities"]);
  if (!blocks.exists()) return;
  const auto side = [&](const char* key) {
    return std::int64_t{static_cast<std::uint16_t>(required(root, key, TagType::kShort).number)};
  };
  const Tag& data = required(blocks, version == 3 ? "Data" : "BlockData", TagType::kBytes);
  Section section{boxAt(placeOf(root["Offset"]), {side("Width"), side("Height"), side("Length")}),
                  {},
                  data.offset,
                  static_cast<std::uint64_t>(data.number)};
  for (const Tag& entry : required(blocks, "Palette", TagType::kCompound).children) {
    section.palette[static_cast<std::uint32_t>(entry.number)] = qualified(entry.name);
  }
  layout.sections.push_back(std::move(section));
}

std::string stateOf(const Tag& entry) {
  std::vector<std::string> pairs;
  for (const Tag& property : entry["Properties"].children) {
    pairs.push_back(property.name + '=' + property.text);
  }
  std::ranges::sort(pairs);
  return qualified(required(entry, "Name", TagType::kString).text) +
         (pairs.empty() ? "" : '[' + joined(pairs, ",") + ']');
}

void addRegion(const Tag& region, const Place& origin, Layout& layout) {
  Place corner = placeOf(required(region, "Position", TagType::kCompound));
  Place size = placeOf(required(region, "Size", TagType::kCompound));
  for (int axis = 0; axis < 3; ++axis) {
    corner[axis] += origin[axis] + (size[axis] < 0 ? size[axis] + 1 : 0);
    size[axis] = std::abs(size[axis]);
  }
  const Tag& data = required(region, "BlockStates", TagType::kLongs);
  Section section{
      boxAt(corner, size), {}, data.offset, 8 * static_cast<std::uint64_t>(data.number)};
  for (const Tag& entry : required(region, "BlockStatePalette", TagType::kList).children) {
    section.palette.try_emplace(static_cast<std::uint32_t>(section.palette.size()), stateOf(entry));
  }
  section.bits = bitsFor(std::max<std::size_t>(section.palette.size(), 1));
  layout.entityCount += lengthOf(region["Entities"]) + lengthOf(region["TileEntities"]);
  layout.sections.push_back(std::move(section));
}

Layout findLayout(const Tag& root) {
  Layout layout;
  const Tag& metadata = root["Metadata"];
  layout.grid = parseGridNote(metadata[kGridKey].text).value_or(Grid{});
  if (root["Regions"].exists()) {
    const Place origin = placeOf(metadata[kCornerKey]);
    for (const Tag& region : root["Regions"].children) addRegion(region, origin, layout);
  } else if (root["Blocks"].type == TagType::kBytes) {
    throw Error(
        ErrorKind::kUnsupported,
        "it is an MCEdit schematic, which is not read; load it in WorldEdit and save it as .schem");
  } else if (root["blocks"].exists()) {
    throw Error(ErrorKind::kUnsupported,
                "it is a structure file, which is not read; load it in Litematica and save it as "
                ".litematic");
  } else if (root["Width"].exists()) {
    addSchematic(root, layout);
  } else {
    throw Error(ErrorKind::kUnsupported,
                "it is NBT, but neither a Sponge schematic nor a litematic");
  }
  return layout;
}

}  // namespace

Layout layoutOf(const Tag& root, const std::string& name) {
  try {
    return findLayout(root["Schematic"].exists() ? root["Schematic"] : root);
  } catch (const Error& error) {
    throw error.within(name);
  }
}

}  // namespace voxpipe::minecraft
