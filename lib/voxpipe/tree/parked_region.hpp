#pragma once

#include <string>
#include <vector>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// A region that waits in a window. Its bricks may be packed, to about a tenth of their size.
class ParkedRegion {
 public:
  explicit ParkedRegion(const Region& region);

  /// About the memory of the bricks that are not packed.
  std::size_t looseBytes(ChannelSet channels) const;
  void pack(ChannelSet channels);

  /// Layers are those of bricks along z, and may lie beyond 0..7. Tiles are always kept.
  void dropBelow(int layer);
  /// With no more than the bricks of those layers. Null if that leaves nothing.
  RegionRef take(int firstLayer, int lastLayer, const TreeInfo& info) const;

 private:
  struct Held {
    int slot;
    BrickRef brick;  // Null if it is packed.
    std::string packed{};
    std::size_t unpackedSize = 0;
  };

  LeafRef tiles_;
  std::vector<Held> bricks_;
  SurfaceRef surface_;
};

}  // namespace voxpipe
