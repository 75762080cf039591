#include "voxpipe/voxel_io/minecraft/block_table.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace minecraft {
namespace {

constexpr std::string_view kNamespace = "minecraft:";

struct Known {
  std::uint32_t rgb;
  std::string_view name;

  BlockColor toBlock() const {
    const auto part = [&](int shift) { return static_cast<std::uint8_t>(rgb >> shift); };
    return {{part(16), part(8), part(0)}, qualified(name)};
  }
};

/// The mean colours of Mojang's textures, as the package nucleation gives them.
constexpr auto kBuilding = std::to_array<Known>({{0xcfd5d6, "white_concrete"},
                                                 {0x7d7d73, "light_gray_concrete"},
                                                 {0x373a3e, "gray_concrete"},
                                                 {0x080a0f, "black_concrete"},
                                                 {0x603c20, "brown_concrete"},
                                                 {0x8e2121, "red_concrete"},
                                                 {0xe06101, "orange_concrete"},
                                                 {0xf1af15, "yellow_concrete"},
                                                 {0x5ea919, "lime_concrete"},
                                                 {0x495b24, "green_concrete"},
                                                 {0x157788, "cyan_concrete"},
                                                 {0x2489c7, "light_blue_concrete"},
                                                 {0x2d2f8f, "blue_concrete"},
                                                 {0x64209c, "purple_concrete"},
                                                 {0xa9309f, "magenta_concrete"},
                                                 {0xd6658f, "pink_concrete"},
                                                 {0xeaeced, "white_wool"},
                                                 {0x8e8e87, "light_gray_wool"},
                                                 {0x3f4448, "gray_wool"},
                                                 {0x15151a, "black_wool"},
                                                 {0x724829, "brown_wool"},
                                                 {0xa12723, "red_wool"},
                                                 {0xf17614, "orange_wool"},
                                                 {0xf9c628, "yellow_wool"},
                                                 {0x70b91a, "lime_wool"},
                                                 {0x556e1c, "green_wool"},
                                                 {0x158a91, "cyan_wool"},
                                                 {0x3aafd9, "light_blue_wool"},
                                                 {0x35399d, "blue_wool"},
                                                 {0x7a2aad, "purple_wool"},
                                                 {0xbe45b4, "magenta_wool"},
                                                 {0xee8dac, "pink_wool"},
                                                 {0xd2b2a1, "white_terracotta"},
                                                 {0x876b62, "light_gray_terracotta"},
                                                 {0x3a2a24, "gray_terracotta"},
                                                 {0x251710, "black_terracotta"},
                                                 {0x4d3324, "brown_terracotta"},
                                                 {0x8f3d2f, "red_terracotta"},
                                                 {0xa25426, "orange_terracotta"},
                                                 {0xba8523, "yellow_terracotta"},
                                                 {0x687635, "lime_terracotta"},
                                                 {0x4c532a, "green_terracotta"},
                                                 {0x575b5b, "cyan_terracotta"},
                                                 {0x716d8a, "light_blue_terracotta"},
                                                 {0x4a3c5b, "blue_terracotta"},
                                                 {0x764656, "purple_terracotta"},
                                                 {0x96586d, "magenta_terracotta"},
                                                 {0xa24e4f, "pink_terracotta"},
                                                 {0x985e44, "terracotta"},
                                                 {0x7e7e7e, "stone"},
                                                 {0x807f80, "cobblestone"},
                                                 {0x888889, "andesite"},
                                                 {0xbdbcbd, "diorite"},
                                                 {0x956756, "granite"},
                                                 {0x505053, "deepslate"},
                                                 {0x6c6d67, "tuff"},
                                                 {0xdfe0dd, "calcite"},
                                                 {0x866043, "dirt"},
                                                 {0x77563b, "coarse_dirt"},
                                                 {0xa1a6b3, "clay"},
                                                 {0x8e6b50, "packed_mud"},
                                                 {0x3c393d, "mud"},
                                                 {0x976253, "bricks"},
                                                 {0xd8cb9c, "sandstone"},
                                                 {0xbb631d, "red_sandstone"},
                                                 {0xa2834f, "oak_planks"},
                                                 {0x735531, "spruce_planks"},
                                                 {0xc0af79, "birch_planks"},
                                                 {0xa07351, "jungle_planks"},
                                                 {0xa85a32, "acacia_planks"},
                                                 {0x432b14, "dark_oak_planks"},
                                                 {0x653147, "crimson_planks"},
                                                 {0x2b6963, "warped_planks"},
                                                 {0x596e2d, "moss_block"},
                                                 {0xf9fefe, "snow_block"},
                                                 {0x8eb4fa, "packed_ice"},
                                                 {0x74a8fd, "blue_ice"},
                                                 {0x622626, "netherrack"},
                                                 {0x2c161a, "nether_bricks"},
                                                 {0xdcdf9e, "end_stone"},
                                                 {0xaa7eaa, "purpur_block"},
                                                 {0x63ac9e, "prismarine_bricks"},
                                                 {0x345c4c, "dark_prismarine"},
                                                 {0x0f0b19, "obsidian"},
                                                 {0x2a2429, "blackstone"},
                                                 {0xece6df, "quartz_block"},
                                                 {0xdcdcdc, "iron_block"},
                                                 {0xf6d03e, "gold_block"},
                                                 {0x62ede4, "diamond_block"},
                                                 {0x2acb58, "emerald_block"},
                                                 {0x1f438c, "lapis_block"},
                                                 {0x101010, "coal_block"}});

/// Rough colours, only for reading. The first counts whose words are in the name of a block.
constexpr auto kFamilies = std::to_array<Known>(
    {{0xbe6721, "red_sand"},    {0x513e32, "soul_sand"},   {0x4b392e, "soul_soil"},
     {0x52a284, "oxidized"},    {0x6c996e, "weathered"},   {0xe5adc2, "cherry_leaves"},
     {0xacc7be, "sea_lantern"}, {0x730303, "nether_wart"}, {0x450709, "red_nether"},
     {0x6fc05b, "slime"},       {0xfbb935, "honey"},       {0x4b4a4b, "hopper"},
     {0x626262, "observer"},    {0x7a7a7a, "dropper"},     {0x7a7a7a, "dispenser"},
     {0xa09d9c, "repeater"},    {0xa6a19f, "comparator"},  {0x6f5d43, "lever"},
     {0x59392a, "note"},        {0x8e3f1f, "magma"},       {0x8562bf, "amethyst"},
     {0x6a9f40, "grass"},       {0x6a9f40, "fern"},        {0x4a7a2c, "leaves"},
     {0x4a7a2c, "vine"},        {0x4a7a2c, "sapling"},     {0x3f76e4, "water"},
     {0xd45a12, "lava"},        {0xd45a12, "fire"},        {0xc0dde3, "glass"},
     {0x91b7fd, "ice"},         {0xdbcfa3, "sand"},        {0x837f7e, "gravel"},
     {0x555555, "bedrock"},     {0x505055, "basalt"},      {0x7d7d7d, "ore"},
     {0xc06c50, "copper"},      {0xa01808, "redstone"},    {0xf0c060, "torch"},
     {0xf0c060, "lantern"},     {0xd0a060, "glowstone"},   {0xa07030, "chest"},
     {0x866043, "farmland"},    {0x5c3f18, "podzol"},      {0xa68b0c, "hay"},
     {0xc47218, "pumpkin"},     {0x753630, "mangrove"},    {0xe2b2ac, "cherry"},
     {0xc2ad50, "bamboo"},      {0x755e3b, "bookshelf"},   {0x7d613a, "ladder"},
     {0x7d613a, "crafting"},    {0x7d613a, "barrel"},      {0x6e6e6e, "furnace"},
     {0x6e6e6e, "piston"},      {0x7d7060, "rail"},        {0x639c97, "prismarine"}});

bool consistsOf(std::string_view text, std::string_view others) {
  return !text.empty() && std::ranges::all_of(text, [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_' ||
           others.find(c) != std::string::npos;
  });
}

std::string_view nameIn(std::string_view state) { return state.substr(0, state.find('[')); }

}  // namespace

std::vector<BlockColor> buildingBlocks() {
  std::vector<BlockColor> blocks;
  blocks.reserve(kBuilding.size());
  for (const Known& known : kBuilding) blocks.push_back(known.toBlock());
  return blocks;
}

bool isBlockState(std::string_view text) {
  constexpr std::size_t kLongest = 1024;
  const std::string_view name = nameIn(text);
  const std::size_t colon = name.find(':');
  std::string_view rest = text.substr(name.size());
  return text.size() <= kLongest && colon != std::string::npos &&
         consistsOf(name.substr(0, colon), ".-") && consistsOf(name.substr(colon + 1), "./-") &&
         (rest.empty() ||
          (rest.ends_with(']') && consistsOf(rest.substr(1, rest.size() - 2), "=,.-")));
}

std::string qualified(std::string_view state) {
  return fmt::format("{}{}", nameIn(state).find(':') == std::string::npos ? kNamespace : "", state);
}

bool isAir(std::string_view state) {
  return std::ranges::any_of(
      std::array{"air", "cave_air", "void_air", "structure_void", "barrier", "light"},
      [&](const char* name) { return nameIn(state) == qualified(name); });
}

BlockTable::BlockTable(const std::vector<BlockColor>& given) {
  for (const std::vector<BlockColor>& blocks : {given, buildingBlocks()}) {
    for (const auto& [color, name] : blocks) colors_.try_emplace(name, color);
    for (const auto& [color, name] : blocks) colors_.try_emplace(std::string(nameIn(name)), color);
  }
}

std::optional<Color> BlockTable::find(const std::string& name) const {
  for (const char* ending : {"", "s", "_planks", "_block", "_wool", "_bricks"}) {
    if (const auto found = colors_.find(qualified(name + ending)); found != colors_.end()) {
      return found->second;
    }
  }
  return std::nullopt;
}

std::optional<Color> BlockTable::colorOf(std::string_view state) const {
  for (const std::string_view key : {state, nameIn(state)}) {
    if (const auto found = colors_.find(key); found != colors_.end()) return found->second;
  }
  constexpr std::size_t kMostWords = 8;
  const std::string spaced =
      replaced(std::string(nameIn(state).substr(nameIn(state).find(':') + 1)), "_", " ");
  std::vector<std::string> words;
  for (std::string_view rest = spaced; !trim(rest).empty() && words.size() < kMostWords;) {
    words.emplace_back(takeWord(rest));
  }
  const std::string framed = '_' + joined(words, "_") + '_';
  const auto has = [&](std::string_view some) {
    return framed.find(fmt::format("_{}_", some)) != std::string::npos;
  };
  for (const Known& family : kFamilies) {
    if (has(family.name) && !has("stained")) return family.toBlock().color;
  }
  // The longest run of words that names a block, and of those the first.
  for (auto length = std::ssize(words); length > 0; --length) {
    for (auto first = words.begin(); length <= words.end() - first; ++first) {
      if (const std::optional<Color> color = find(joined({first, first + length}, "_"))) {
        return color;
      }
    }
  }
  return std::nullopt;
}

}  // namespace minecraft

std::vector<BlockColor> readBlockColors(ByteSource& source) {
  constexpr std::size_t kMostListedBlocks = 1 << 16;
  const std::string whole = decodeText(source.readAll());
  std::string_view text = whole;
  std::vector<BlockColor> blocks;
  for (std::uint64_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(takeLine(text));
    std::string_view words = line;
    const std::optional<Color> color = parseColor(takeWord(words));
    if (line.empty() || (!color && line.starts_with('#'))) continue;
    const std::string name = minecraft::qualified(toLower(takeWord(words)));
    if (!color || !minecraft::isBlockState(name) ||
        !(trim(words).empty() || trim(words).starts_with('#'))) {
      failAtLine(source.name(), number,
                 fmt::format("{} is not a colour and a block, as '7d7d7d minecraft:stone' is",
                             excerpt(line)));
    }
    if (blocks.size() == kMostListedBlocks) {
      failAtLine(source.name(), number,
                 fmt::format("over the limit of {} blocks", kMostListedBlocks), ErrorKind::kLimit);
    }
    blocks.push_back({*color, name});
  }
  if (blocks.empty()) throw Error(source.name() + ": it lists no blocks");
  return blocks;
}

}  // namespace voxpipe
