// Edits a tree, meshes again only what changed, and undoes the edit from a snapshot.

#include <iostream>

#include <voxpipe/meshing/meshing.hpp>
#include <voxpipe/tree/accessor.hpp>
#include <voxpipe/voxelize/shapes.hpp>

int main() {
  using namespace voxpipe;
  Tree tree = collect(voxelize(Sphere{150}));
  IncrementalMesher mesher;
  const std::size_t all = mesher.update(tree).size();

  const Tree snapshot = tree;  // Copies no voxels.
  Accessor(tree).set({0, 149, 0}, Value::of({255, 0, 0}));
  const std::size_t afterEdit = mesher.update(tree).size();

  tree = snapshot;
  const std::size_t afterUndo = mesher.update(tree).size();

  std::cout << "bricks meshed: " << all << " at first, " << afterEdit << " after the edit, "
            << afterUndo << " after the undo\n";
  return afterEdit > 0 && afterEdit <= 7 && afterUndo == afterEdit ? 0 : 1;
}
