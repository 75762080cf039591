#pragma once

#include <span>
#include <vector>

#include "voxpipe/voxelize/paint/nearest_kernel.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"
#include "voxpipe/voxelize/paint/visible_faces.hpp"

namespace voxpipe {

/// Finds a brick's surface cells and gives them their values. Holds one thread's scratch memory.
class Painter {
 public:
  /// Sets `surface` to the cells, grown by `margin` units, that an opaque part passes through.
  void findSurface(const BrickTriangles& brick, std::int64_t margin, BrickRows& surface);

  /// The brick of `voxels`, of which `painted` take their values from the surface; triangles within
  /// `margin` units of a cell are considered for it.
  BrickRef paint(const BrickTriangles& brick, const LeafMasks& voxels, const BrickRows& painted,
                 std::int64_t margin);

 private:
  struct Source {
    std::uint32_t triangle = 0;
    glm::vec2 weights{0};
  };

  void numberCells(const Model& model);

  /// Painted cells are numbered leaf by leaf, so that each leaf finds its values in a row.
  std::uint32_t rankOf(BrickCell cell) const {
    const auto [x, y, z] = coordOf(cell);
    const int leaf = (x >> 3) | (y & 56) | (z & 56) << 3;
    const std::uint64_t below = ~(~std::uint64_t{0} << ((x & 7) | (y & 7) << 3));
    return wordStarts_[leaf][z & 7] + std::popcount(painted_.masks[leaf].words[z & 7] & below);
  }

  void sampleTriangle(const BrickTriangles& brick, std::uint32_t index,
                      std::span<const BrickCell> cells);
  void repaintLayers(const BrickTriangles& brick, std::int64_t margin);
  void addCoverage(const TriangleFrame& frame, const TriangleColor& color, int leastAlpha,
                   std::span<const BrickCell> cells);
  Value valueOf(const Model& model, std::uint32_t rank) const;
  LeafRef makeLeaf(const Model& model, int index, const Mask& voxels) const;

  LeafMasks painted_;
  std::array<std::array<std::uint32_t, 8>, kSlotCount> wordStarts_{};
  std::vector<BrickCell> cellMemory_;
  NearestPoints nearest_;
  VisibleFaces visibleFaces_;
  /// For each painted cell by rank, those of all triangles near it. Empty in a brick of one
  /// surface.
  std::vector<Surfaces::Tag> tags_;
  // For each painted cell by rank, of the nearest point so far. The last three are empty unless an
  // option needs them.
  std::vector<std::uint32_t> distances_;  // The bits of a squared float, which sort as it does.
  std::vector<std::uint32_t> colors_;
  std::vector<Source> sources_;
  std::vector<ColorMean> coverage_;
  std::vector<CellVertex> vertices_;
};

}  // namespace voxpipe
