#include "voxpipe/pipeline/refine.hpp"

#include <cmath>

#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/ops/inherit.hpp"
#include "voxpipe/pipeline/turning.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {

Stream refine(Tree coarse, int levels, VoxelizeOptions options) {
  TreeInfo info = coarse.info();
  info.grid.size = std::ldexp(info.grid.size, -levels);
  info.channels.add(Channel::kVertex);
  if (!info.grid.isValid()) throw Error("the cells are too small to halve");
  if (info.channels.has(Channel::kSurface)) {
    return regrid(std::move(coarse), info.grid, options.maxSurface);
  }
  if (coarse.empty()) return streamOf(Tree(info));
  const Box bounds = boundsOf(coarse);
  cellAt(toVec3(bounds.min) * std::ldexp(1.0, levels));
  cellAt((toVec3(bounds.max) + 1.0) * std::ldexp(1.0, levels));

  // In cells, so that a far origin costs no precision.
  coarse.setGrid({});
  MeshCollector surface;
  meshTree(streamOf(coarse),
           {.style = MeshStyle::kHybrid, .colors = MeshColors::kNone, .attributes = false},
           surface);
  options.grid = Grid{std::ldexp(1.0, -levels), Vec3(0)};
  options.channels = {Channel::kNormal, Channel::kVertex};
  options.normals = Normals::kFlat;
  return mapRegions(
      inheritValues(voxelize(std::move(surface.mesh()), options), std::move(coarse), levels), info);
}

}  // namespace voxpipe
