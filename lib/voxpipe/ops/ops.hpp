#pragma once

#include <array>
#include <vector>

#include "voxpipe/core/error.hpp"
#include "voxpipe/tree/stream.hpp"

// Operations from trees to trees. Those on streams hold a window of a few slabs of regions; for a
// whole tree, call them as collect(operation(streamOf(tree))). Results share every node that they
// do not change. All throw Error rather than put a voxel beyond kCoordLimit. Channel::kSurface is
// kept by csg, translate and orient; the others drop it.

namespace voxpipe {

enum class SetOperation { kUnion, kIntersect, kSubtract };

/// Combines one or more operands on the first one's grid; where they overlap, the left-most one's
/// values stay. A union has the channels and materials of all, and the others those of the first.
/// Throws Error unless cellOffset relates the grids.
Stream csg(SetOperation operation, std::vector<Stream> operands);
Tree csg(SetOperation operation, const Tree& a, const Tree& b);

/// Moves the voxels by whole cells; the grid stays.
Stream translate(Stream input, Coord by);

/// One of the 48 ways to turn and mirror a grid about its origin.
struct Orientation {
  /// Axis i of the result is axis `from[i]` of the input, reversed if `flips[i]`.
  std::array<int, 3> from{0, 1, 2};
  std::array<bool, 3> flips{};

  /// Counter-clockwise, seen from the axis's positive end. Axes are 0, 1 and 2.
  static Orientation rotation(int axis, int quarterTurns);
  static Orientation mirror(int axis);

  Orientation then(const Orientation& next) const;
  Vec3 operator()(const Vec3& point) const;
  Coord operator()(Coord cell) const;

  friend bool operator==(const Orientation&, const Orientation&) = default;
};

/// Turns normals and vertices too.
Tree orient(const Tree& tree, const Orientation& orientation);

/// The tree on another grid: a cell takes the voxel that its centre lies in, with a centred vertex.
/// Throws Error if smaller cells would make more than about `maxSurface` surface voxels.
Stream resample(Tree tree, const Grid& grid, double maxSurface = kDefaultMaxSurface);

struct LodOptions {
  /// How many of its eight children a parent needs.
  enum Keep { kAny = 1, kMajority = 4, kAll = 8 };
  Keep keep = kAny;
  /// Pushes vertices outward until the hybrid mesh encloses the finer one. Adds a vertex channel.
  bool enclose = false;
  /// Told at the end if much of the result is too thin for that.
  Warn warn = ignoreWarning;
};

/// One level coarser: twice the size, the same origin. Values are the mean of the visible children.
Stream lod(Stream input, const LodOptions& options = {});

/// Which cells are one step apart: those that share a face, or those that touch at all.
enum class Neighbours { kFaces, kAll };

inline constexpr int kMaxMorphSteps = 1024;
inline constexpr int kMaxExtrusion = 1 << 16;

/// New voxels take the value of the voxel that they grew from. Each step costs as the surface does.
Tree dilate(Tree tree, int steps, Neighbours neighbours = Neighbours::kFaces,
            const Progress& progress = ignoreProgress);
Tree erode(Tree tree, int steps, Neighbours neighbours = Neighbours::kFaces,
           const Progress& progress = ignoreProgress);
/// The voxels that erode would remove.
Tree hollow(const Tree& tree, int thickness, Neighbours neighbours = Neighbours::kFaces,
            const Progress& progress = ignoreProgress);
/// Draws each voxel out over `length` more cells in `direction` (see stepOf).
Tree extrude(Tree tree, int direction, int length);

}  // namespace voxpipe
