#pragma once

#include "voxpipe/meshing/common/patch.hpp"

// Runs the meshers over a whole tree. Each function takes a plan that was made for that tree's
// header, and follows it as it is.

namespace voxpipe {

/// As the public functions of these names.
std::uint64_t meshTree(Stream tree, const MeshPlan& plan, MeshSink& sink);
std::uint64_t countFaces(Stream tree, const MeshPlan& plan);

/// A sharp or hybrid mesh whose patches are made on demand, in any order and on any thread. The
/// simplifier takes a mesh this way, so that the full one never has to be in memory.
class LazyMesh {
 public:
  LazyMesh(Tree tree, const MeshPlan& plan);

  /// The tree that is meshed. For the sharp style it has a surface, if only an estimated one.
  const Tree& tree() const { return tree_; }
  /// The keys of the bricks that may have faces, in stream order.
  const std::vector<Coord>& bricks() const { return bricks_; }
  const FlatSides& flatSides() const { return plan_.flatSides; }
  Patch makePatch(Coord brick) const;

 private:
  MeshPlan plan_;
  Tree tree_;
  std::vector<Coord> bricks_;
};

}  // namespace voxpipe
