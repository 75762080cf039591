#pragma once

#include <span>
#include <vector>

#include "voxpipe/voxelize/nearest_kernel.hpp"
#include "voxpipe/voxelize/scene.hpp"
#include "voxpipe/voxelize/triangle_color.hpp"

namespace voxpipe {

/// The triangles of the mesh that come near one brick.
struct BrickTriangles {
  const Scene& scene;
  Coord corner;
  std::span<const std::uint32_t> indices;  // Ascending, which is what settles ties.
};

/// Finds a brick's surface cells and gives them their values. Holds one thread's scratch memory.
class Painter {
 public:
  /// Sets `surface` to the cells, grown by `margin` units, that an opaque part passes through.
  void findSurface(const BrickTriangles& brick, std::int64_t margin, BrickRows& surface);

  /// The brick of `voxels`, of which `painted` take their values from the surface; triangles within
  /// `margin` units of a cell are considered for it.
  BrickRef paint(const BrickTriangles& brick, const BrickRows& voxels, const BrickRows& painted,
                 std::int64_t margin);

 private:
  /// The nearest point of the surface so far.
  struct Sample {
    float squaredDistance = std::numeric_limits<float>::infinity();
    Color color;
  };
  struct Source {
    std::uint32_t triangle = 0;
    glm::vec2 weights{0};
  };

  void numberCells(const Scene& scene, const BrickRows& painted);
  std::uint32_t rankOf(BrickCell cell) const {
    const std::uint64_t below = ~(~std::uint64_t{0} << (cell & 63));
    return rowStarts_[cell >> 6] + std::popcount(painted_->rows[cell >> 6] & below);
  }

  void sampleTriangle(const BrickTriangles& brick, std::uint32_t index, std::int64_t margin);
  void addCoverage(const TriangleFrame& frame, const TriangleColor& color, int leastAlpha);
  Value valueOf(const Scene& scene, std::uint32_t rank) const;
  LeafRef makeLeaf(const Scene& scene, Coord first, const Mask& voxels, const Mask& painted) const;

  const BrickRows* painted_ = nullptr;
  std::array<std::uint32_t, BrickRows::kCount> rowStarts_{};
  std::vector<BrickCell> cells_;
  NearestPoints nearest_;
  // For each painted cell by rank; all but the first are empty unless an option needs them.
  std::vector<Sample> samples_;
  std::vector<Source> sources_;
  std::vector<ColorMean> coverage_;
  std::vector<CellVertex> vertices_;
};

}  // namespace voxpipe
