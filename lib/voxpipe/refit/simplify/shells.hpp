#pragma once

#include <functional>

#include "voxpipe/geometry/box_tree.hpp"
#include "voxpipe/refit/simplify/piece.hpp"

namespace voxpipe::refit {

/// One connected surface of a closed mesh. Measures are in cells.
struct Shell {
  /// Negative for a cavity, and for a part that is inside out.
  double volume = 0;
  double area = 0;
  /// Relative to the first vertex of the mesh.
  FloatBox bounds;
  std::int64_t vertices = 0;
  std::int64_t triangles = 0;

  /// By Euler's formula, vertices - triangles / 2 = 2 (1 - tunnels).
  std::int64_t tunnels() const { return 1 - (vertices - triangles / 2) / 2; }
};

struct Shells {
  std::vector<Shell> all;
  /// For each vertex, its place in `all`.
  std::vector<std::uint32_t> ofVertex;

  std::int64_t tunnels() const;
};

/// The mesh is closed and manifold.
Shells findShells(const TriangleMesh& mesh);

/// Removes the shells that fail the test. The piece is closed, and has no witnesses.
void keepShells(Piece& piece, const std::function<bool(const Shell&)>& isKept);

}  // namespace voxpipe::refit
