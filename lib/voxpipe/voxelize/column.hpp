#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/brick_volume.hpp"
#include "voxpipe/voxelize/scene.hpp"

namespace voxpipe {

/// A line of bricks along x: the unit of parallel work, since winding numbers carry along it.
struct Column {
  /// A triangle that comes near the brick with key x.
  struct Entry {
    std::int32_t x;
    std::uint32_t triangle;
  };

  Coord key;                   // Of its brick at x = 0.
  std::vector<Entry> entries;  // By triangle.
  /// The x keys of the bricks that a hole may bear on.
  std::vector<std::int32_t> disturbed;
  /// The x keys of the bricks that are wanted, both included.
  std::int32_t firstWanted;
  std::int32_t lastWanted;
};

struct ColumnVoxels {
  struct PlacedBrick {
    std::int32_t x;
    BrickRef brick;
    /// Only for Channel::kSurface: the samples that are inside, some of them marked.
    BrickRef inside{};
  };

  std::vector<PlacedBrick> bricks;
  std::vector<BrickVolume::Run> interior;  // The bricks that are interior throughout.
};

/// The inside, for the fills that know it ahead.
struct Volumes {
  BrickVolume solid;
  /// Where even the surface takes the interior's value.
  BrickVolume hidden;
};

ColumnVoxels voxelizeColumn(const Scene& scene, const Volumes& volumes, Column column);

/// Only the cells that the surface passes through, without values. Sorts the entries.
ColumnVoxels traceColumn(const Scene& scene, Column& column);

}  // namespace voxpipe
