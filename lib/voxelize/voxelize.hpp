#pragma once

#include <optional>

#include "voxpipe/core/error.hpp"
#include "voxpipe/geometry/mesh.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

enum class Fill {
  kSolid,    // The surface, and the cells whose centre is inside.
  kSurface,  // The cells that a triangle passes through.
  kCenters,  // Only the cells whose centre is inside.
};

enum class Filter { kNearest, kAverage };
enum class Normals { kSmooth, kFlat };

/// Part `index` of `count`, from 0. The parts share no region, and their union is the whole.
struct Shard {
  int index = 0;
  int count = 1;
};

struct VoxelizeOptions {
  /// Without a grid, one is fitted so that the longest side of the mesh gets `resolution` cells.
  std::optional<Grid> grid;
  int resolution = 128;
  Fill fill = Fill::kSolid;

  ChannelSet channels{Channel::kColor};
  /// One colour for the whole surface, in place of the mesh's.
  std::optional<Color> color;
  /// By default the mean colour of the surface.
  std::optional<Color> interior;
  Filter filter = Filter::kNearest;
  /// Leaves out the surface where its alpha is below this (0 to 1). Overrides the materials' own.
  std::optional<double> alphaCutoff;
  Normals normals = Normals::kSmooth;

  Shard shard;
  /// A job that is estimated to have more surface voxels is refused.
  double maxSurface = kDefaultMaxSurface;
  Progress progress = ignoreProgress;
};

/// The voxels of `mesh` by the rules of docs/voxelizing.md, made as the stream is read.
/// Throws Error if the mesh is not valid, has no triangles or exceeds a limit.
Stream voxelize(Mesh mesh, const VoxelizeOptions& options = {});

}  // namespace voxpipe
