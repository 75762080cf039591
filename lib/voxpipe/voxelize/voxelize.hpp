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
  kWinding,  // The surface, and where the generalized winding number is at least 1/2 in size.
  kOuter,    // All that outside air cannot reach.
  kGround,   // The surface and all below it, down to its lowest layer.
  kThin,     // One cell for each step along a face's main axis.
};

constexpr bool hasInside(Fill fill) { return fill != Fill::kSurface && fill != Fill::kThin; }

/// Which side of each triangle is its front: as repaired, as given, or the other one.
enum class Facing { kAuto, kKeep, kFlip };

inline constexpr int kMaxClose = 64;

enum class Filter { kNearest, kAverage };
enum class Normals { kSmooth, kFlat };

/// Part `index` of `count`, from 0. The parts share no region, and their union is the whole.
struct Shard {
  int index = 0;
  int count = 1;
};

/// A box in world units, with `low` below `high` on each axis.
struct WorldBox {
  Vec3 low;
  Vec3 high;
};

/// The cells that reach into the box. Throws Error if they are beyond kCoordLimit.
Box cellsWithin(const WorldBox& box, const Grid& grid);

struct VoxelizeOptions {
  /// Without a grid, one is fitted so that the longest side of the mesh gets `resolution` cells.
  std::optional<Grid> grid{};
  int resolution = 128;
  Fill fill = Fill::kSolid;

  ChannelSet channels{Channel::kColor};
  /// One colour for the whole surface, in place of the mesh's.
  std::optional<Color> color{};
  /// By default the mean colour of the surface.
  std::optional<Color> interior{};
  Filter filter = Filter::kNearest;
  /// Leaves out the surface where its alpha is below this (0 to 1). Overrides the materials' own.
  std::optional<double> alphaCutoff{};
  Normals normals = Normals::kSmooth;

  Shard shard{};
  /// A job that is estimated to have more surface voxels is refused.
  double maxSurface = kDefaultMaxSurface;
  Progress progress = ignoreProgress;

  Facing facing = Facing::kAuto;
  /// For Fill::kOuter: air passes only through gaps wider than this many cells, 0 to kMaxClose.
  int close = 0;
  /// Told of a guess that the mesh leaves in doubt.
  Warn warn = ignoreWarning;
  /// Told what was repaired and capped, a line at a time.
  Warn note = ignoreWarning;

  /// Leaves out all cells but those within it. A fitted grid is fitted to this, not to the mesh.
  std::optional<WorldBox> bounds{};
};

/// The voxels of `mesh` by the rules of docs/voxelizing.md, made as the stream is read.
/// Throws Error if the mesh is not valid, has no triangles or exceeds a limit.
Stream voxelize(Mesh mesh, const VoxelizeOptions& options = {});

/// A voxel for each cell that holds one of the positions, by the rules of docs/point-clouds.md.
/// `colors` and `normals` are empty or have an entry for each; faces and materials play no part.
Stream voxelizePoints(Mesh cloud, const VoxelizeOptions& options = {});

}  // namespace voxpipe
