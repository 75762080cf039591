#pragma once

#include <span>
#include <vector>

#include "voxpipe/meshing/blocks/corner_set.hpp"

namespace voxpipe {

/// A vertex on the outline of a quad.
struct OutlinePoint {
  VertexKey key;
  Vec3 place;
  /// Toward its own part, if others touch it here; each part is -1, 0 or 1.
  Coord inward;
};

/// Gives quads the outlines that make them a closed 2-manifold.
///
/// An outline takes in every corner of another quad that lies on it, so there are no T-junctions.
/// Where parts touch at a lattice point, each fan of faces gets a vertex of its own. Where they
/// touch along an edge whose ends they both share, each gets one in the middle of it.
class WatertightOutlines {
 public:
  WatertightOutlines(const Tree& tree, const CornerSet& corners);

  /// Replaces `outline`, counter-clockwise from outside. `corners` is the calling thread's.
  void trace(const Quad& quad, CornerSet::Reader& corners,
             std::vector<OutlinePoint>& outline) const;

 private:
  /// For each block of the corners, the cells around its points: rows along x, by z and y.
  using Cells = std::array<std::array<std::uint16_t, 9>, 9>;

  unsigned cubeCaseAt(Coord point, CornerSet::Reader& corners) const;

  std::vector<Cells> cells_;
};

}  // namespace voxpipe
