#pragma once

#include <functional>
#include <map>
#include <set>

#include "voxpipe/tree/disposal.hpp"
#include "voxpipe/tree/parked_region.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// What the work on the region at key k may look at.
struct Reach {
  /// From k + regions.min to k + regions.max.
  Box regions;
  /// Of those, the layers of bricks from z = 8 k.z + firstLayer to 8 k.z + lastLayer.
  std::int32_t firstLayer = 8 * regions.min.z;
  std::int32_t lastLayer = 8 * regions.max.z + 7;
  /// What waits for a later slab is packed once there is more than this of it.
  std::size_t looseBytes = std::size_t{64} << 20;
};

inline constexpr Reach kAdjacentRegions{{Coord::all(-1), Coord::all(1)}};
/// For work that looks no farther than the bricks that touch its region.
inline constexpr Reach kAdjacentBricks{kAdjacentRegions.regions, -1, 8, std::size_t{8} << 20};

/// Slides over a stream for work that needs neighbours. It holds the stretch of the stream that is
/// within reach.
class RegionWindow {
 public:
  RegionWindow(Stream input, const Reach& reach);

  /// Moves to the next key that has a region within reach; nothing at the end.
  std::optional<Coord> advance();

  /// The key that advance would move to.
  std::optional<Coord> peek();
  /// As advance, to any key that is not past that one.
  void moveTo(Coord key);

  /// What is within reach of the current key, and perhaps more.
  const Tree& tree() const { return held_; }

 private:
  struct Waiting {
    ParkedRegion region;
    /// Packing frees nothing if others hold the region too.
    bool isShared;
    std::size_t looseBytes = 0;
  };

  void bringIn(Coord key, Waiting& waiting, std::int32_t slab);

  Stream input_;
  Reach reach_;
  std::size_t looseBytes_ = 0;
  std::map<Coord, Waiting> parked_;
  /// The rows of regions that the current row of keys looks at.
  Tree held_;
  std::set<Coord> broughtIn_;
  std::optional<std::int32_t> slab_;
  std::optional<Coord> lastRead_;
  bool ended_ = false;
  std::set<Coord> waiting_;
  Disposal disposal_;
};

/// The stream of what `makeRegion` returns for each key of a RegionWindow; null means empty.
/// Throws Error if a region falls beyond kCoordLimit.
Stream mapWindow(Stream input, TreeInfo outputInfo, const Reach& reach,
                 std::function<RegionRef(const Tree& window, Coord key)> makeRegion);

/// As mapWindow over two streams on one grid, with the adjacent bricks in reach.
Stream mapWindows(
    Stream first, Stream second, TreeInfo outputInfo,
    std::function<RegionRef(const Tree& first, const Tree& second, Coord key)> makeRegion);

}  // namespace voxpipe
