#pragma once

#include <span>
#include <vector>

#include "voxpipe/tree/leaf_columns.hpp"
#include "voxpipe/voxelize/paint/cell_vertices.hpp"
#include "voxpipe/voxelize/paint/flat_leaves.hpp"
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
  /// `margin` units of a cell are considered for it. `paintsAll` says that the two sets are one.
  BrickRef paint(const BrickTriangles& brick, const LeafMasks& voxels, const BrickRows& painted,
                 std::int64_t margin, bool paintsAll = false);

 private:
  struct Source {
    std::uint32_t triangle = 0;
    glm::vec2 weights{0};
  };

  /// The nearest point so far.
  struct Nearest {
    std::uint32_t distance = UINT32_MAX;  // The bits of a squared float, which sort as it does.
    std::uint32_t color = 0;
  };

  const BrickRows& sampledOf(const BrickRows& painted);
  void sampleAll(const BrickTriangles& brick, const BrickRows& cells, std::int64_t margin);
  void sampleTriangle(const BrickTriangles& brick, std::uint32_t index,
                      std::span<const BrickCell> cells);
  void coverMixed(const BrickTriangles& brick, std::int64_t margin);
  void repaintLayers(const BrickTriangles& brick, std::int64_t margin);
  Value valueOf(const Model& model, std::uint32_t rank) const;
  LeafRef makeLeaf(const Model& model, int index, const Mask& voxels);

  const LeafMasks* painted_ = nullptr;
  LeafMasks paintedLeaves_;
  FlatLeaves flat_;
  /// The painted leaves whose cells are sampled, and those cells.
  Mask sampled_;
  BrickRows sampledCells_;
  BrickRows mixed_;
  CellRanks ranks_;
  LeafColumns columns_;
  std::vector<BrickCell> cellMemory_;
  NearestPoints nearest_;
  VisibleFaces visibleFaces_;
  /// For each sampled cell by rank, those of all triangles near it. Empty in a brick of one
  /// surface.
  std::vector<Surfaces::Tag> tags_;
  // For each sampled cell by rank. All but the first are unused unless an option needs them.
  std::vector<Nearest> samples_;
  std::vector<Source> sources_;
  std::vector<ColorMean> coverage_;
  CellVertices vertices_;
};

}  // namespace voxpipe
