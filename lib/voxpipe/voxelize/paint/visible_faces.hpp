#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "voxpipe/voxelize/paint/layers.hpp"
#include "voxpipe/voxelize/paint/model.hpp"
#include "voxpipe/voxelize/paint/nearest_kernel.hpp"

namespace voxpipe {

/// Finds which triangles show in the cells of a brick that hold several surfaces. Holds one
/// thread's scratch memory.
class VisibleFaces {
 public:
  struct Showing {
    std::uint32_t triangle;
    BrickCell cell;

    friend auto operator<=>(const Showing&, const Showing&) = default;
  };

  /// From a cell's centre to the nearest point of any triangle, squared.
  using DistanceOf = std::function<float(BrickCell)>;

  /// For those of `cells` whose value must change, the triangles that are to give it; sorted.
  /// Triangles within `margin` units of a cell are considered for it.
  std::span<const Showing> find(const BrickTriangles& brick, std::span<const BrickCell> cells,
                                std::int64_t margin, const DistanceOf& leastDistanceOf);

 private:
  struct Entry {
    BrickCell cell;
    LayerPoint point;
  };

  void gather(const BrickTriangles& brick, std::span<const BrickCell> cells, std::int64_t margin,
              const DistanceOf& leastDistanceOf);
  void sortByCell();
  void choose(const Model& model, std::span<const Entry> entries);
  void chooseLayers(const Surfaces& surfaces, BrickCell cell, const LayerPoint& seen, bool changes);

  BrickRows wanted_;
  std::vector<BrickCell> cellMemory_;
  NearestPoints nearest_;
  std::deque<LayerFace> faces_;
  std::vector<Entry> entries_;
  std::vector<Entry> spare_;
  std::vector<LayerPoint> points_;
  std::vector<Showing> showing_;
};

}  // namespace voxpipe
