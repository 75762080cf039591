#pragma once

#include <functional>
#include <set>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// Slides over a stream for work that needs neighbours. The work on key k may look at the regions
/// from k + reach.min to k + reach.max; the window holds the stretch of the stream between them.
class RegionWindow {
 public:
  RegionWindow(Stream input, const Box& reach);

  /// Moves to the next key that has a region within reach; nothing at the end.
  std::optional<Coord> advance();

  /// The key that advance would move to.
  std::optional<Coord> peek();
  /// As advance, to any key that is not past that one.
  void moveTo(Coord key);

  /// The regions in the window.
  const Tree& tree() const { return held_; }

 private:
  Stream input_;
  Box reach_;
  Tree held_;
  std::optional<Coord> lastRead_;
  bool ended_ = false;
  std::set<Coord> waiting_;
};

/// The reach of work that looks at the regions that touch its own.
inline constexpr Box kAdjacentRegions{Coord::all(-1), Coord::all(1)};

/// The stream of what `makeRegion` returns for each key of a RegionWindow; null means empty.
/// Throws Error if a region falls beyond kCoordLimit.
Stream mapWindow(Stream input, TreeInfo outputInfo, const Box& reach,
                 std::function<RegionRef(const Tree& window, Coord key)> makeRegion);

/// As mapWindow over two streams on one grid, with the adjacent regions in reach.
Stream mapWindows(
    Stream first, Stream second, TreeInfo outputInfo,
    std::function<RegionRef(const Tree& first, const Tree& second, Coord key)> makeRegion);

}  // namespace voxpipe
