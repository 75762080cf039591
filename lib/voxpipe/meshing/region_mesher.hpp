#pragma once

#include <optional>
#include <vector>

#include "voxpipe/meshing/common/patch.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {

/// Meshes the bricks of one region, each on its own. This is the only code that knows which mesher
/// makes a style, and which bricks that mesher must see. Any number of threads may use one at once.
///
/// Bricks are named by their keys in the tree.
class RegionMesher {
 public:
  /// `tree` holds at least the bricks that touch the region at `key`. For the sharp style it has
  /// Channel::kSurface. Both it and `plan` must outlive this.
  RegionMesher(const Tree& tree, Coord key, const MeshPlan& plan);

  /// The bricks that may have faces, in stream order.
  std::vector<Coord> bricks() const;

  /// For the sharp and hybrid styles.
  Patch makeTriangles(Coord brick) const;

  /// For the block styles. Quads that end at a side of the brick, where the next brick's may
  /// continue them, go to `atSides`.
  void addQuads(Coord brick, std::vector<Quad>& quads, std::vector<Quad>& atSides) const;

 private:
  const MeshPlan& plan_;
  Coord key_;
  Neighbourhood<Region> regions_;
  std::optional<SurfaceAround> surface_;
};

}  // namespace voxpipe
