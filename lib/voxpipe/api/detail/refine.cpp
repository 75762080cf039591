#include "voxpipe/api/detail/refine.hpp"

#include <cmath>

#include "voxpipe/api/detail/resampling.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/ops/inherit.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::api {

Stream refineTree(Tree coarse, int levels, double maxSurface, const Progress& progress) {
  TreeInfo info = coarse.info();
  info.grid.size = std::ldexp(info.grid.size, -levels);
  info.channels.add(Channel::kVertex);
  if (!info.grid.isValid()) throw Error(ErrorKind::kLimit, "the cells are too small to halve");
  if (info.channels.has(Channel::kSurface)) {
    return resampleOnto(std::move(coarse), info.grid, maxSurface);
  }
  if (coarse.empty()) return streamOf(Tree(info));
  // cellAt throws if a corner of the result would be out of range.
  const Box bounds = boundsOf(coarse);
  cellAt(toVec3(bounds.min) * std::ldexp(1.0, levels));
  cellAt((toVec3(bounds.max) + 1.0) * std::ldexp(1.0, levels));

  // The mesh is in cells and not in world units, so that a far origin costs no precision.
  coarse.setGrid({});
  MeshCollector surface;
  meshTree(streamOf(coarse),
           {.style = MeshStyle::kHybrid, .colors = MeshColors::kNone, .attributes = false},
           surface);
  VoxelizeOptions options;
  options.maxSurface = maxSurface;
  options.progress = progress;
  options.grid = Grid{std::ldexp(1.0, -levels), Vec3(0)};
  options.channels = {Channel::kNormal, Channel::kVertex};
  options.normals = Normals::kFlat;
  return mapRegions(inheritValues(voxpipe::voxelize(std::move(surface.mesh()), options),
                                  std::move(coarse), levels),
                    info);
}

}  // namespace voxpipe::api
