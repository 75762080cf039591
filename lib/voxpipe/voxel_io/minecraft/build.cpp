#include "voxpipe/voxel_io/minecraft/build.hpp"

#include <algorithm>
#include <numeric>

#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"
#include "voxpipe/voxel_io/minecraft/block_table.hpp"

namespace voxpipe {

bool hasBlockMaterials(const TreeInfo& info) {
  // Maya too names its materials with a colon.
  const auto isOfTheGame = [](const std::string& name) { return name.starts_with("minecraft:"); };
  return std::all_of(info.materials.begin() + 1, info.materials.end(), minecraft::isBlockState) &&
         (info.materials.size() == 1 || std::ranges::any_of(info.materials, isOfTheGame));
}

namespace minecraft {

Build::Build(const Tree& tree, const TreeOutput& output)
    : bounds_(denseBoundsOf(tree, output)), numbered_({{}, {Channel::kColor}}) {
  double cells = 1;
  for (int axis = 0; axis < 3; ++axis) {
    requireAtMost(static_cast<double>(bounds_.extent(axis)), UINT16_MAX, "cells a side", output);
    cells *= static_cast<double>(bounds_.extent(axis));
  }
  requireAtMost(cells, INT32_MAX, "cells", output);

  const std::vector<BlockColor> choices = output.blocks.empty() ? buildingBlocks() : output.blocks;
  std::vector<Color> colors;
  std::vector<std::string> states;
  for (const auto& [color, name] : choices) {
    if (!isBlockState(name)) throw Error(excerpt(name) + " is not the name of a block");
    colors.push_back(color);
    states.push_back(name);
  }
  const TreeInfo& info = tree.info();
  const bool keepsBlocks =
      hasBlockMaterials(info) && output.palette.empty() && output.blocks.empty();
  if (keepsBlocks) states.insert(states.end(), info.materials.begin(), info.materials.end());

  const Palette palette(colors);
  std::vector<std::uint64_t> counts(states.size());
  for (const auto& [key, region] : tree.regions()) {
    const RegionRef numbers = mapValues(
        *(output.dither ? withPalette(*region, palette, true) : region), [&](const Value& value) {
          const std::size_t number = keepsBlocks && value.material() != 0
                                         ? choices.size() + value.material()
                                         : palette.nearest(value.color());
          return Value{{static_cast<std::uint32_t>(number)}};
        });
    forEachValue(*numbers, [&](const Value& value, std::uint64_t voxels) {
      counts[value.words[0]] += voxels;
    });
    numbered_.setRegion(key, numbers);
  }

  std::vector<std::size_t> order(states.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t number) { return counts[number]; });
  palette_ = {{"minecraft:air", volume()}};
  std::map<std::string, std::uint32_t> placeOfState{{palette_[0].state, 0}};
  places_.resize(states.size());
  for (const std::size_t number : order) {
    if (counts[number] == 0) break;
    const auto [entry, isNew] = placeOfState.try_emplace(states[number], palette_.size());
    if (isNew) palette_.push_back({states[number], 0});
    places_[number] = entry->second;
    palette_[entry->second].count += counts[number];
    palette_[0].count -= counts[number];
  }
}

void Build::forEachRow(const std::function<void(std::span<const std::uint32_t>)>& take) const {
  constexpr int kRowsAtOnce = 1 << kBrickShift;
  const std::size_t width = size().x;
  std::vector<std::uint32_t> cells;
  for (std::int32_t y = bounds_.min.y; y <= bounds_.max.y; ++y) {
    for (std::int32_t z = bounds_.min.z; z <= bounds_.max.z; z = (z | (kRowsAtOnce - 1)) + 1) {
      const Box rows{{bounds_.min.x, y, z},
                     {bounds_.max.x, y, std::min(z | (kRowsAtOnce - 1), bounds_.max.z)}};
      cells.assign(width * rows.extent(2), 0);
      forEachColorIn(numbered_, rows, [&](Coord cell, Color number) {
        cells[(cell.z - z) * width + (cell.x - rows.min.x)] =
            places_[std::bit_cast<std::uint32_t>(number)];
      });
      take(cells);
    }
  }
}

}  // namespace minecraft
}  // namespace voxpipe
