#include "voxpipe/ops/operands.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/material_table.hpp"

namespace voxpipe {
namespace {

using MaterialIndices = std::vector<std::uint32_t>;

/// Gives `info` the channels and materials of all. Returns where each operand's materials went.
std::vector<MaterialIndices> uniteInfo(const std::vector<Stream>& operands, TreeInfo& info) {
  MaterialTable table;
  std::vector<MaterialIndices> numbers;
  for (const Stream& operand : operands) {
    const TreeInfo& own = operand->info();
    info.channels = info.channels | own.channels;
    if (info.voxPalette.empty()) info.voxPalette = own.voxPalette;
    MaterialIndices& ofOperand = numbers.emplace_back();
    for (std::size_t i = 0; i < own.materials.size(); ++i) {
      MaterialDetails details = own.detailsOf(i);
      if (own.voxPalette != info.voxPalette) details.slot = 0;
      ofOperand.push_back(table.add(own.materials[i], details));
    }
  }
  const MaterialIndices indices = table.storeIn(info);
  for (MaterialIndices& ofOperand : numbers) {
    for (std::uint32_t& number : ofOperand) number = indices[number];
  }
  return numbers;
}

Stream withMaterials(Stream input, const TreeInfo& info, const MaterialIndices& indices) {
  if (std::ranges::is_sorted(indices) && indices.back() + 1 == indices.size() &&
      std::ranges::adjacent_find(indices) == indices.end()) {
    return input;
  }
  TreeInfo own = info;
  own.channels = input->info().channels;
  return mapRegions(std::move(input), own, [indices](const PlacedRegion& placed) {
    return mapValues(*placed.region, [&](Value value) {
      value.setMaterial(indices[value.material()]);
      return value;
    });
  });
}

}  // namespace

TreeInfo alignOperands(std::vector<Stream>& operands, bool unites) {
  if (operands.empty()) throw Error(ErrorKind::kInvalidOption, "a set operation needs an operand");
  TreeInfo info = operands[0]->info();
  std::vector<MaterialIndices> indices;
  if (unites) indices = uniteInfo(operands, info);
  for (std::size_t i = 0; i < operands.size(); ++i) {
    Stream& operand = operands[i];
    const std::optional<Coord> offset = cellOffset(operand->info().grid, info.grid);
    if (!offset) {
      throw Error(fmt::format("the grids differ: {} and {}", describe(info.grid),
                              describe(operand->info().grid)));
    }
    operand = translate(std::move(operand), *offset);
    if (!indices.empty()) operand = withMaterials(std::move(operand), info, indices[i]);
  }
  return info;
}

}  // namespace voxpipe
