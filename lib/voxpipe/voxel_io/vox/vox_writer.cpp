#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/pieces.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"
#include "voxpipe/voxel_io/vox/vox_chunks.hpp"
#include "voxpipe/voxel_io/vox/vox_slots.hpp"

namespace voxpipe {
namespace {

using namespace vox;
using Piece = Pieces::Piece;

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

/// A root and a group, then for each model a transform and a shape of its own.
std::string sceneChunks(const Pieces& pieces, const std::vector<Piece>& models, const Grid& grid) {
  const auto attributeIf = [](bool isThere, std::string_view key, const std::string& value) {
    return isThere ? dictionary({{std::string(key), value}}) : dictionary({});
  };
  std::string children;
  std::string nodes;
  for (std::size_t k = 0; k < models.size(); ++k) {
    const Coord pivot = cornerOf(models[k]) + (sizeOf(models[k]) >> 1);
    const std::string& name = pieces.nameOf(models[k]);
    children += integers(2 * k + 2);
    nodes +=
        chunk("nTRN", integers(2 * k + 2) + attributeIf(!name.empty(), "_name", name) +
                          integers(2 * k + 3, -1, 0, 1) +
                          dictionary({{"_t", fmt::format("{} {} {}", pivot.x, pivot.y, pivot.z)}}));
    nodes += chunk("nSHP", integers(2 * k + 3, 0, 1, k, 0));
  }
  const std::string attributes = attributeIf(grid != Grid{}, kGridKey, gridNote(grid));
  return chunk("nTRN", integers(0) + attributes + integers(1, -1, -1, 1, 0)) +
         chunk("nGRP", integers(1, 0, models.size()) + children) + nodes +
         chunk("LAYR", integers(0, 0, -1));
}

/// As x, y and z in the low three bytes. Such numbers add up as their places do.
std::uint32_t packed(Coord place) {
  return static_cast<std::uint32_t>(place.x + 256 * (place.y + 256 * place.z));
}

void writeVoxels(const Tree& tree, const Pieces& pieces, const Piece& model, const SlotPlan& slots,
                 ByteSink& sink) {
  constexpr std::size_t kBatch = 1 << 15;
  std::array<std::uint32_t, kSlotCount> steps{};
  for (int i = 0; i < kSlotCount; ++i) steps[i] = packed(toZUp(slotCoord(i)) - toZUp({}));
  std::vector<std::uint32_t> voxels(std::min<std::size_t>(kBatch, model.voxelCount) + kSlotCount);
  std::size_t count = 0;
  const auto flush = [&] {
    sink.write({reinterpret_cast<const char*>(voxels.data()), 4 * std::exchange(count, 0)});
  };
  std::optional<std::uint64_t> lastKey;
  std::uint32_t slot = 0;
  const auto slotOf = [&](const Value& value) {
    const std::uint64_t key = SlotPlan::keyOf(value);
    if (std::exchange(lastKey, key) != key) slot = std::uint32_t{slots.slotOf(value)} << 24;
    return slot;
  };
  forEachLeafIn(tree, model.cells, [&](Coord corner, const Slot<Leaf>& leaf, const Mask& cells) {
    const std::uint32_t first = packed(toZUp(corner) - cornerOf(model));
    const Value common = leaf.isTile() ? leaf.tileValue() : leaf.node()->common();
    const Mask& exceptions = leaf.isTile() ? kEmptyMask : leaf.node()->exceptions();
    const bool holdsCommon = pieces.holds(model, common);
    const std::uint32_t usual = holdsCommon ? first + slotOf(common) : 0;
    std::uint32_t* to = &voxels[count];
    if (holdsCommon && exceptions.none() && cells.isFull()) {
      for (const std::uint32_t step : steps) *to++ = usual + step;
    } else {
      (holdsCommon ? cells : cells & exceptions).forEach([&](int index) {
        if (!exceptions.test(index)) {
          *to++ = usual + steps[index];
        } else if (const Value value = leaf.value(index); pieces.holds(model, value)) {
          *to++ = first + slotOf(value) + steps[index];
        }
      });
    }
    count = static_cast<std::size_t>(to - voxels.data());
    if (count >= kBatch) flush();
  });
  flush();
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
  const SlotPlan slots(tree, output);
  if (output.dither && !slots.isExact()) {
    TreeOutput settled = output;
    settled.dither = false;
    return writeVox(withPalette(tree, Palette(slots.colors()), true), settled);
  }
  const Pieces pieces(tree, output);
  const std::vector<Piece> models =
      pieces.all().empty() ? std::vector<Piece>{{Box::cube(bounds.min, 1)}} : pieces.all();
  requireAtMost(static_cast<double>(models.size()), kMaxModels, "models", output);

  const std::string tail = sceneChunks(pieces, models, tree.info().grid) + slots.table().chunks();
  std::size_t size = tail.size();
  for (const Piece& model : models) size += 40 + std::size_t{4} * model.voxelCount;
  ByteSink& sink = output.files.create(output.path);
  sink.write("VOX " + integers(150) + chunkHead("MAIN", 0, size));

  for (const Piece& model : models) {
    sink.write(chunk("SIZE", bytesOf(sizeOf(model))) +
               chunkHead("XYZI", 4 + std::size_t{4} * model.voxelCount) +
               integers(model.voxelCount));
    writeVoxels(tree, pieces, model, slots, sink);
  }
  sink.write(tail);
}

}  // namespace voxpipe
