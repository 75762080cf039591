#include <algorithm>

#include <fmt/core.h>

#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/vox/vox_scene.hpp"

namespace voxpipe {
namespace {

using namespace vox;

/// By colour index: a cube of six levels running down from white, then ramps of red, green, blue
/// and grey over the levels that the cube lacks.
std::array<Color, 256> defaultPalette() {
  std::array<Color, 256> palette;
  const auto level = [](int step) { return static_cast<std::uint8_t>(255 - 51 * (step % 6)); };
  for (int k = 0; k < 215; ++k) palette[k + 1] = {level(k / 36), level(k / 6), level(k)};
  for (int k = 0; k < 10; ++k) {
    const auto part = static_cast<std::uint8_t>(17 * (14 - k - k / 2));
    palette[216 + k] = {part, 0, 0};
    palette[226 + k] = {0, part, 0};
    palette[236 + k] = {0, 0, part};
    palette[246 + k] = {part, part, part};
  }
  return palette;
}

struct Model {
  Coord size;
  std::optional<BinaryReader> voxels;
  std::uint64_t offset;
};

struct Contents {
  std::vector<Model> models;
  std::array<Color, 256> palette = defaultPalette();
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
    } else if (id == "RGBA") {
      for (int index = 1; index < 256; ++index) palette[index] = opaque(content.read<Color>());
    } else if (id == "PACK") {
      isAnimation = true;
    } else {
      scene.addChunk(id, content);
    }
  }

  std::vector<Placement> placements() const {
    if (!scene.empty()) return scene.placements();
    std::vector<Placement> all;
    for (std::size_t i = 0; i < models.size() && (i == 0 || !isAnimation); ++i) {
      all.push_back({static_cast<std::int32_t>(i), {}, models[i].offset});
    }
    return all;
  }
};

void place(const Model& model, const Placement& placement, const Contents& contents,
           const std::string& name, TreeBuilder& builder) {
  const Coord pivot = model.size >> 1;
  for (BinaryReader voxels = *model.voxels; voxels.remaining() > 0;) {
    const auto [x, y, z, index] = voxels.read<std::array<std::uint8_t, 4>>();
    if (x >= model.size.x || y >= model.size.y || z >= model.size.z) {
      failAtOffset(name, voxels.offset() - 4, "a voxel lies outside its model");
    }
    if (index == 0) continue;
    const Coord cell =
        importedCell(placement.transform(Coord{x, y, z} - pivot), name, placement.offset);
    builder.set(fromZUp(cell), Value::of(contents.palette[index]));
  }
}

}  // namespace

Tree readVox(ByteSource& source, const TreeReadOptions& /*options*/) {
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
  while (file.remaining() > 0) {
    const std::string_view id = file.take(4);
    const auto [size, nestedSize] = file.read<std::array<std::uint32_t, 2>>();
    contents.addChunk(id, file.part(size));
    file.take(nestedSize);
  }
  if (contents.models.empty()) file.fail("the file has no model");

  std::vector<Placement> placements = contents.placements();
  std::uint64_t total = 0;
  for (const Placement& placement : placements) {
    const auto index = static_cast<std::uint32_t>(placement.model);
    if (index >= contents.models.size()) {
      failAtOffset(name, placement.offset, fmt::format("there is no model {}", placement.model));
    }
    const Model& model = contents.models[index];
    if (!model.voxels) {
      failAtOffset(name, model.offset,
                   "a model has no XYZI chunk; compressed Teardown files are not read");
    }
    total += model.voxels->remaining() / 4;
    if (total > kMaxImportedVoxels) {
      failAtOffset(name, placement.offset,
                   fmt::format("the scene is over the limit of {} voxels", kMaxImportedVoxels));
    }
  }

  // Where copies overlap, the earlier one wins from version 200 on.
  if (version >= 200) std::ranges::reverse(placements);
  TreeBuilder builder({contents.scene.grid().value_or(Grid{}), {Channel::kColor}});
  for (const Placement& placement : placements) {
    place(contents.models[placement.model], placement, contents, name, builder);
  }
  return std::move(builder).build();
}

}  // namespace voxpipe
