#include "voxpipe/ops/surface_share.hpp"

#include "voxpipe/surface/samples.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// One thread's memory.
struct Sharer {
  BrickSurface run(const Neighbourhood<Brick>& part, const Neighbourhood<Brick>& whole,
                   const Slot<Brick>& inside, std::span<const EdgePoint> points) {
    own.load(part);
    all.load(whole);
    near = own;
    near.grow();
    near.grow();
    near.assign([&](int y, int z) { return own.row(y, z) | (near.row(y, z) & ~all.row(y, z)); });
    EdgePoints kept;
    for (const EdgePoint point : points) {
      // An empty cell between two parts goes by the other end of the edge.
      const bool goesByFar = !all.test(point.nearCell()) && all.test(point.farCell());
      if (near.test(goesByFar ? point.farCell() : point.nearCell())) kept.push_back(point);
    }
    return {near.select(inside), share(std::move(kept))};
  }

  Samples own;
  Samples all;
  Samples near;
};

}  // namespace

Tree withShareOfSurface(const Tree& part, const Tree& whole) {
  if (!whole.info().channels.has(Channel::kSurface)) return part;
  return collect(
      mapWindow(streamOf(part), whole.info(), kAdjacentRegions, [&](const Tree& window, Coord key) {
        const RegionSurface* surface = surfaceAt(whole, key);
        if (surface == nullptr) return window.region(key).share();
        const Neighbourhood<Region> own = regionsAround(window, key);
        const Neighbourhood<Region> all = regionsAround(whole, key);
        const Slot<Region> inside = insideOf(surface);
        const Mask tiles = inside.tileMask() & own.centre().tileMask() & ~surface->crossed;
        const Mask near = touchingAny([&](Coord at) { return own.at(at).mask(); });
        return withSurface(
            own.centre().share(),
            makeSurface(tiles, near & (inside.mask() | surface->crossed) & ~tiles, [&](int slot) {
              return threadScratch<Sharer>().run(own.around(slot), all.around(slot), inside[slot],
                                                 surface->pointsOf(slot));
            }));
      }));
}

}  // namespace voxpipe
