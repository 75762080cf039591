#include <algorithm>
#include <bitset>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/parts.hpp"
#include "voxpipe/voxel_io/vox/vox_chunks.hpp"
#include "voxpipe/voxel_io/vox/vox_palette.hpp"
#include "voxpipe/voxel_io/vox/vox_scene.hpp"

namespace voxpipe {
namespace {

using namespace vox;

struct Model {
  Coord size;
  std::optional<BinaryReader> voxels;
  std::uint64_t offset;
};

struct Contents {
  std::vector<Model> models;
  SlotTable palette{};
  bool isAnimation = false;
  Scene scene;

  void addChunk(std::string_view id, BinaryReader content) {
    if (id == "SIZE") {
      const auto size = content.read<Coord>();
      if (lowest(size, {}) != Coord{}) content.fail("a model has a negative size");
      models.push_back({size, std::nullopt, content.offset()});
    } else if (id == "XYZI") {
      if (models.empty() || models.back().voxels) content.fail("voxels come without a SIZE chunk");
      models.back().voxels = content.part(std::uint64_t{4} * content.read<std::uint32_t>());
    } else if (id == "PACK") {
      isAnimation = true;
    } else if (!palette.addChunk(id, content)) {
      scene.addChunk(id, content);
    }
  }

  Scene::Walk walk() const {
    if (!scene.empty()) return scene.walk();
    Scene::Walk all;
    for (std::size_t i = 0; i < models.size() && (i == 0 || !isAnimation); ++i) {
      all.placements.push_back({static_cast<std::int32_t>(i), {}, models[i].offset});
    }
    return all;
  }
};

using Voxel = std::array<std::uint8_t, 4>;
/// For each part, the material of each slot that it uses.
using MaterialsOfParts = std::map<std::string_view, std::map<int, std::uint32_t>>;

MaterialsOfParts addMaterials(std::span<const Placement> placements, const Contents& contents,
                              const std::string& name, TreeInfo& info) {
  std::map<std::int32_t, std::bitset<kSlots + 1>> slotsOfModels;
  std::array<MaterialProperties, kSlots + 1> properties;
  for (int slot = 1; slot <= kSlots; ++slot) properties[slot] = contents.palette.propertiesOf(slot);
  MaterialTable table;
  MaterialsOfParts parts;
  for (const Placement& placement : placements) {
    const auto [used, isNew] = slotsOfModels.try_emplace(placement.model);
    for (BinaryReader voxels = *contents.models[placement.model].voxels;
         isNew && voxels.remaining() > 0;) {
      used->second[voxels.read<Voxel>()[3]] = true;
    }
    const std::string part = partName(placement.part);
    std::map<int, std::uint32_t>& materials = parts[placement.part];
    for (int slot = 1; slot <= kSlots; ++slot) {
      if (!used->second[slot] || materials.contains(slot)) continue;
      materials[slot] = table.add(fmt::format("{}{}slot{:03}", part, part.empty() ? "" : "/", slot),
                                  {properties[slot], part, static_cast<std::uint8_t>(slot)});
    }
    if (table.size() > kMaxImportedMaterials) {
      failAtOffset(name, placement.offset,
                   fmt::format("its parts use more than the limit of {} slots in all",
                               kMaxImportedMaterials),
                   ErrorKind::kLimit);
    }
  }
  info.channels.add(Channel::kMaterial);
  info.voxPalette = contents.palette.chunks();
  const std::vector<std::uint32_t> indices = table.storeIn(info);
  for (auto& part : parts) {
    for (auto& entry : part.second) entry.second = indices[entry.second];
  }
  return parts;
}

/// Returns how many voxels it sets.
std::uint64_t place(const Model& model, const Placement& placement, std::span<const Value> values,
                    const std::string& name, TreeBuilder& builder) {
  const Coord pivot = model.size >> 1;
  std::uint64_t count = 0;
  for (BinaryReader voxels = *model.voxels; voxels.remaining() > 0;) {
    throwIfCancelledAt(voxels.remaining() / sizeof(Voxel));
    const auto [x, y, z, slot] = voxels.read<Voxel>();
    if (x >= model.size.x || y >= model.size.y || z >= model.size.z) {
      failAtOffset(name, voxels.offset() - 4, "a voxel lies outside its model");
    }
    if (slot == 0) continue;
    const Coord cell =
        importedCell(placement.transform(Coord{x, y, z} - pivot), name, placement.offset);
    builder.set(fromZUp(cell), values[slot]);
    ++count;
  }
  return count;
}

}  // namespace

Tree readVox(ByteSource& source, const TreeReadOptions& options) {
  const std::string bytes = source.readAll();
  const std::string& name = source.name();
  BinaryReader file(bytes, name);
  if (file.take(4) != "VOX ") failAtOffset(name, 0, "not a MagicaVoxel file");
  const auto version = file.read<std::int32_t>();
  if (file.take(4) != "MAIN") failAtOffset(name, 8, "the MAIN chunk should be here");
  const auto [mainSize, childrenSize] = file.read<std::array<std::uint32_t, 2>>();
  file.take(mainSize);
  if (childrenSize > file.remaining()) file.take(childrenSize);

  // To the end of the file, since some writers leave MAIN's length short.
  Contents contents{.models = {}, .scene = Scene(name)};
  forEachChunk(file,
               [&](std::string_view id, BinaryReader content) { contents.addChunk(id, content); });
  if (contents.models.empty()) file.fail("the file has no model");

  Scene::Walk walk = contents.walk();
  std::vector<Placement>& placements = walk.placements;
  std::uint64_t total = 0;
  for (const Placement& placement : placements) {
    const auto index = static_cast<std::uint32_t>(placement.model);
    if (index >= contents.models.size()) {
      failAtOffset(name, placement.offset, fmt::format("there is no model {}", placement.model));
    }
    const Model& model = contents.models[index];
    if (!model.voxels) {
      failAtOffset(name, model.offset,
                   "a model has no XYZI chunk; compressed Teardown files are not read",
                   ErrorKind::kUnsupported);
    }
    total += model.voxels->remaining() / 4;
    if (total > kMaxImportedVoxels) {
      failAtOffset(name, placement.offset,
                   fmt::format("the scene is over the limit of {} voxels", kMaxImportedVoxels),
                   ErrorKind::kLimit);
    }
  }

  // Where copies overlap, the earlier one wins from version 200 on.
  if (version >= 200) std::ranges::reverse(placements);
  TreeInfo info{contents.scene.grid().value_or(Grid{}), {Channel::kColor}};
  MaterialsOfParts parts;
  if (options.materials) parts = addMaterials(placements, contents, name, info);
  TreeBuilder builder(std::move(info));
  std::array<Value, kSlots + 1> values;
  for (int slot = 1; slot <= kSlots; ++slot) values[slot].setColor(contents.palette.colorOf(slot));
  std::uint64_t placed = 0;
  for (const Placement& placement : placements) {
    for (const auto& [slot, material] : parts[placement.part]) values[slot].setMaterial(material);
    placed += place(contents.models[placement.model], placement, values, name, builder);
  }
  Tree tree = std::move(builder).build();
  if (!options.materials) return tree;

  if (hasParts(tree.info())) warnOfOverlap(tree, placed, name, options.warn);
  if (walk.hasHidden) options.warn(name + ": its hidden parts are left out");
  if (contents.scene.isAnimated() ||
      (contents.isAnimation && contents.scene.empty() && contents.models.size() > 1)) {
    options.warn(name + ": of its animation, all but frame 0 is left out");
  }
  return tree;
}

}  // namespace voxpipe
