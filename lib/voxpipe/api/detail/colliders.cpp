#include "voxpipe/api/detail/colliders.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/refit/hulls.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::api {
namespace {

std::int64_t widthOf(const Tree& tree) {
  const Box bounds = boundsOf(tree);
  return std::max({bounds.extent(0), bounds.extent(1), bounds.extent(2)});
}

}  // namespace

std::vector<MeshLayout::Collider> makeColliders(Tree tree, const HullOptions& options,
                                                const std::string& name) {
  // A tree that is too wide for the search is made coarser, and coarser voxels hold the finer ones.
  // A surface may pass just outside its voxels, so such a tree first grows by one layer.
  if (widthOf(tree) > refit::kMostHullCells && tree.info().channels.has(Channel::kSurface)) {
    tree = dilate(std::move(tree), 1, Neighbours::kAll);
  }
  while (widthOf(tree) > refit::kMostHullCells) tree = collect(lod(streamOf(std::move(tree))));

  const refit::HullOptions search{options.count, options.vertices.value_or(kDefaultHullVertices),
                                  options.boxes};
  std::vector<MeshLayout::Collider> colliders;
  for (refit::TriangleMesh& hull : refit::findHulls(tree, search)) {
    for (Vec3& position : hull.positions) position = tree.info().grid.toWorld(position);
    std::string own = fmt::format("{}_{:02}", name, colliders.size());
    if (options.engine == Engine::kGodot) own += "-convcolonly";
    if (options.engine == Engine::kUnreal) own.insert(0, options.boxes ? "UBX_" : "UCX_");
    colliders.push_back({std::move(own), std::move(hull.positions), std::move(hull.triangles)});
  }
  return colliders;
}

}  // namespace voxpipe::api
