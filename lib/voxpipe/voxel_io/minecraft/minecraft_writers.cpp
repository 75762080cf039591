#include <algorithm>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/minecraft/build.hpp"
#include "voxpipe/voxel_io/minecraft/nbt.hpp"

namespace voxpipe {
namespace {

using namespace minecraft;

/// Of Minecraft 1.20.1, which has every built-in block.
constexpr int kDataVersion = 3465;

std::string gridTag(const Tree& tree) {
  const Grid& grid = tree.info().grid;
  return grid == Grid{} ? "" : stringTag(kGridKey, gridNote(grid));
}

std::string placeTag(std::string_view name, Coord place) {
  return compoundTag(name, intTag("x", place.x) + intTag("y", place.y) + intTag("z", place.z));
}

/// An item of a litematic's palette.
std::string stateCompound(const std::string& state) {
  const std::size_t bracket = std::min(state.find('['), state.size());
  std::string bytes = stringTag("Name", state.substr(0, bracket));
  std::string pairs = state.substr(bracket);
  std::ranges::replace_if(
      pairs, [](char c) { return c == '[' || c == ',' || c == ']'; }, ' ');
  std::string properties;
  for (std::string_view rest = pairs, pair; !(pair = takeWord(rest)).empty();) {
    const std::size_t sign = pair.find('=');
    properties += stringTag(pair.substr(0, sign), pair.substr(sign + 1));
  }
  if (!properties.empty()) bytes += compoundTag("Properties", properties);
  return bytes + kEndOfCompound;
}

/// Each cell takes `bits`, the lowest first, and may straddle two longs.
void writePacked(const Build& build, int bits, ByteSink& sink) {
  std::uint64_t word = 0;
  int used = 0;
  std::vector<std::uint64_t> words;
  build.forEachRow([&](std::span<const std::uint32_t> cells) {
    words.clear();
    for (const std::uint64_t cell : cells) {
      word |= cell << used;
      used += bits;
      if (used < 64) continue;
      words.push_back(__builtin_bswap64(word));
      used -= 64;
      word = cell >> (bits - used);
    }
    sink.write(bytesOf(words));
  });
  if (used > 0) sink.write(bytesOf(__builtin_bswap64(word)));
}

}  // namespace

void writeSchem(const Tree& tree, const TreeOutput& output) {
  const Build build(tree, output);
  std::string palette;
  std::uint64_t length = 0;
  for (std::uint32_t place = 0; const auto& [state, count] : build.palette()) {
    length += count * ((std::bit_width(place | 1) + 6) / 7);
    palette += intTag(state, place++);
  }
  requireAtMost(static_cast<double>(length), INT32_MAX, "bytes of blocks", output);

  Packer file(output.files.create(output.path));
  const Coord size = build.size();
  file.write(head(TagType::kCompound, "Schematic") + intTag("Version", 2) +
             intTag("DataVersion", kDataVersion) + compoundTag("Metadata", gridTag(tree)) +
             shortTag("Width", size.x) + shortTag("Height", size.y) + shortTag("Length", size.z) +
             intsTag("Offset", build.bounds().min) +
             intTag("PaletteMax", std::ssize(build.palette())) + compoundTag("Palette", palette) +
             openList("BlockEntities", 0) + openArray(TagType::kBytes, "BlockData", length));
  std::string bytes;
  build.forEachRow([&](std::span<const std::uint32_t> cells) {
    bytes.resize(5 * cells.size());
    char* end = bytes.data();
    for (std::uint32_t cell : cells) {
      for (; cell >= 0x80; cell >>= 7) *end++ = static_cast<char>(cell | 0x80);
      *end++ = static_cast<char>(cell);
    }
    file.write({bytes.data(), end});
  });
  file.write({&kEndOfCompound, 1});
  file.finish();
}

void writeLitematic(const Tree& tree, const TreeOutput& output) {
  const Build build(tree, output);
  const auto volume = static_cast<std::int64_t>(build.volume());
  const int bits = bitsFor(build.palette().size());
  // Not the file's name, which the bytes must not depend on.
  const std::string name = "voxpipe";
  const std::string metadata =
      stringTag("Name", name) + stringTag("Author", "") + stringTag("Description", "") +
      intTag("RegionCount", 1) + intTag("TotalVolume", volume) +
      intTag("TotalBlocks", volume - static_cast<std::int64_t>(build.palette()[0].count)) +
      longTag("TimeCreated", 0) + longTag("TimeModified", 0) +
      placeTag("EnclosingSize", build.size()) + intsTag(kCornerKey, build.bounds().min) +
      gridTag(tree);

  Packer file(output.files.create(output.path));
  file.write(head(TagType::kCompound, "") + intTag("Version", 6) +
             intTag("MinecraftDataVersion", kDataVersion) + compoundTag("Metadata", metadata) +
             head(TagType::kCompound, "Regions") + head(TagType::kCompound, name) +
             placeTag("Position", {}) + placeTag("Size", build.size()));
  for (const char* list : {"Entities", "TileEntities", "PendingBlockTicks", "PendingFluidTicks"}) {
    file.write(openList(list, 0));
  }
  file.write(openList("BlockStatePalette", build.palette().size()));
  for (const Build::Block& block : build.palette()) file.write(stateCompound(block.state));
  file.write(openArray(TagType::kLongs, "BlockStates", (volume * bits + 63) / 64));
  writePacked(build, bits, file);
  file.write(std::string(3, kEndOfCompound));
  file.finish();
}

}  // namespace voxpipe
