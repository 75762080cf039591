#include <unordered_map>

#include <fmt/core.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/palette.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kPaletteSize = 255;
/// Lengths in the file are signed 32-bit numbers; this leaves room for the scene.
constexpr double kMaxVoxels = 5e8;
constexpr double kMaxModels = 1 << 18;
/// MagicaVoxel's editor shows no more than this.
constexpr Box kEditorCells{Coord::all(-1000), Coord::all(999)};

Coord cornerOf(const Piece& model) {
  return lowest(toZUp(model.cells.min), toZUp(model.cells.max));
}

Coord sizeOf(const Piece& model) {
  return highest(toZUp(model.cells.min), toZUp(model.cells.max)) - cornerOf(model) + Coord::all(1);
}

std::string chunkHead(std::string_view id, std::size_t size, std::size_t childrenSize = 0) {
  std::string head(id);
  appendBinary(head, static_cast<std::uint32_t>(size), static_cast<std::uint32_t>(childrenSize));
  return head;
}

std::string chunk(std::string_view id, const std::string& content) {
  return chunkHead(id, content.size()) + content;
}

template <class... Numbers>
std::string integers(Numbers... numbers) {
  std::string bytes;
  appendBinary(bytes, static_cast<std::int32_t>(numbers)...);
  return bytes;
}

std::string dictionary(std::string_view key, const std::string& value) {
  return integers(1, key.size()) + std::string(key) + integers(value.size()) + value;
}

/// A root and a group, then for each model a transform and a shape of its own.
std::string sceneChunks(const std::vector<Piece>& models, const Grid& grid) {
  const std::string none = integers(0);
  std::string children;
  std::string nodes;
  for (std::size_t k = 0; k < models.size(); ++k) {
    const Coord pivot = cornerOf(models[k]) + (sizeOf(models[k]) >> 1);
    children += integers(2 * k + 2);
    nodes +=
        chunk("nTRN", integers(2 * k + 2, 0, 2 * k + 3, -1, 0, 1) +
                          dictionary("_t", fmt::format("{} {} {}", pivot.x, pivot.y, pivot.z)));
    nodes += chunk("nSHP", integers(2 * k + 3, 0, 1, k, 0));
  }
  const std::string attributes = grid == Grid{} ? none : dictionary(kGridKey, gridNote(grid));
  return chunk("nTRN", integers(0) + attributes + integers(1, -1, -1, 1, 0)) +
         chunk("nGRP", integers(1, 0, models.size()) + children) + nodes +
         chunk("LAYR", integers(0, 0, -1));
}

/// A given palette keeps its order if it fits; if not, its own colours stand for the tree's.
std::vector<Color> paletteFor(const Tree& tree, const std::vector<Color>& given) {
  if (!given.empty() && given.size() <= kPaletteSize) return given;
  std::vector<Color> chosen = choosePalette(countColors(tree), kPaletteSize);
  if (given.empty()) return chosen;
  const Palette allowed(given);
  for (Color& color : chosen) color = given[allowed.nearest(color)];
  return chosen;
}

}  // namespace

void writeVox(const Tree& tree, const TreeOutput& output) {
  requireAtMost(static_cast<double>(countVoxels(tree)), kMaxVoxels, "voxels", output);
  const Box bounds = denseBoundsOf(tree, output);
  if ((bounds & kEditorCells) != bounds) {
    output.warn(
        "the model reaches beyond the cells -1000 to 999 that MagicaVoxel's editor shows; other "
        "readers take all of it. translate --center or lod may help");
  }
  const std::vector<Piece> models =
      tree.empty() ? std::vector<Piece>{{bounds}} : cutIntoPieces(tree);
  requireAtMost(static_cast<double>(models.size()), kMaxModels, "models", output);
  const Palette palette(paletteFor(tree, output.palette));
  std::vector<Color> entries = palette.colors();
  entries.resize(kPaletteSize + 1, {0, 0, 0});

  const std::string tail =
      sceneChunks(models, tree.info().grid) + chunk("RGBA", std::string(bytesOf(entries)));
  std::size_t size = tail.size();
  for (const Piece& model : models) size += 40 + std::size_t{4} * model.voxelCount;
  ByteSink& sink = output.files.create(output.path);
  sink.write("VOX " + integers(150) + chunkHead("MAIN", 0, size));

  std::unordered_map<std::uint32_t, std::uint8_t> indices;
  std::vector<std::array<std::uint8_t, 4>> voxels;
  for (const Piece& model : models) {
    const Coord corner = cornerOf(model);
    voxels.clear();
    voxels.reserve(model.voxelCount);
    auto last = indices.end();
    forEachColorIn(tree, model.cells, [&](Coord cell, Color color) {
      const auto word = std::bit_cast<std::uint32_t>(color);
      if (last == indices.end() || last->first != word) last = indices.try_emplace(word, 0).first;
      if (last->second == 0) last->second = static_cast<std::uint8_t>(palette.nearest(color) + 1);
      const Coord place = toZUp(cell) - corner;
      voxels.push_back({static_cast<std::uint8_t>(place.x), static_cast<std::uint8_t>(place.y),
                        static_cast<std::uint8_t>(place.z), last->second});
    });
    sink.write(chunk("SIZE", std::string(bytesOf(sizeOf(model)))) +
               chunkHead("XYZI", 4 + 4 * voxels.size()) + integers(voxels.size()));
    sink.write(bytesOf(voxels));
  }
  sink.write(tail);
}

}  // namespace voxpipe
