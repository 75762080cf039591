#pragma once

#include <span>
#include <vector>

#include "voxpipe/meshing/common/patch.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {

/// A vertex on the outline of a quad.
struct OutlinePoint {
  VertexKey key;
  Vec2 inQuad;  // (u, v) in cells.
  /// Toward its own part, if others touch it here; each part is -1, 0 or 1.
  Coord inward;
};

/// The middle of a quad, as a vertex of its own.
OutlinePoint centreOf(const Quad& quad);

/// Gives quads the outlines that make them a closed 2-manifold.
///
/// An outline takes in every corner of another quad that lies on it, so there are no T-junctions.
/// Where parts touch at a lattice point, each fan of faces gets a vertex of its own. Where they
/// touch along an edge whose ends they both share, each gets one in the middle of it.
class WatertightOutlines {
 public:
  explicit WatertightOutlines(std::span<const Quad> quads);

  /// Replaces `outline`, counter-clockwise from outside. `accessor` is the calling thread's.
  void trace(const Quad& quad, ReadAccessor& accessor, std::vector<OutlinePoint>& outline) const;

 private:
  VertexTable corners_;
};

}  // namespace voxpipe
