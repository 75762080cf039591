#include "voxpipe/tree/parked_region.hpp"

#include <new>

#include <zstd.h>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/codec/nodes.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

struct Packer {
  std::unique_ptr<ZSTD_CCtx, std::size_t (*)(ZSTD_CCtx*)> packing{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> unpacking{ZSTD_createDCtx(),
                                                                    ZSTD_freeDCtx};
  codec::NodeEncoder encoder;
  std::string plain;
  std::string packed;
};

Packer& ownPacker() {
  thread_local Packer packer;
  if (!packer.packing || !packer.unpacking) throw std::bad_alloc();
  return packer;
}

/// zstd only unpacks what it packed here, so any failure means that memory ran out.
std::size_t checked(std::size_t size) {
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  return size;
}

SurfaceRef surfaceFrom(const RegionSurface& surface, int layer) {
  const Mask kept = Mask::of({{0, 0, layer}, Coord::all(7)});
  const Slot<Region> inside = insideOf(&surface);
  return makeSurface(inside.tileMask(),
                     kept & (surface.crossed | (inside.mask() & ~inside.tileMask())),
                     [&](int slot) {
                       return BrickSurface{inside[slot].share(), surface.pointsRefOf(slot)};
                     });
}

}  // namespace

ParkedRegion::ParkedRegion(const Region& region)
    : tiles_(region.tiles()), surface_(region.surface()) {
  region.forEachChild([&](int slot, const Brick& brick) {
    bricks_.push_back({slot, BrickRef(&brick)});
  });
}

std::size_t ParkedRegion::looseBytes(ChannelSet channels) const {
  std::size_t leaves = 0;
  for (const Held& held : bricks_) leaves += held.brick ? held.brick->children().size() + 3 : 0;
  return leaves * sizeof(Leaf) * (1 + std::popcount(channels.words()));
}

void ParkedRegion::pack(ChannelSet channels) {
  parallelFor(bricks_.size(), [&](std::size_t i) {
    Held& held = bricks_[i];
    if (!held.brick) return;
    auto& [packing, unpacking, encoder, plain, packed] = ownPacker();
    encoder.reset(channels);
    encoder.addBrick(*held.brick);
    plain.clear();
    for (const std::string_view part : encoder.finish()) plain += part;
    packed.resize(std::max(packed.size(), ZSTD_compressBound(plain.size())));
    held.packed.assign(packed, 0,
                       checked(ZSTD_compressCCtx(packing.get(), packed.data(), packed.size(),
                                                 plain.data(), plain.size(), -1)));
    held.unpackedSize = plain.size();
    held.brick = {};
  });
}

void ParkedRegion::dropBelow(int layer) {
  if (layer <= 0) return;
  std::erase_if(bricks_, [&](const Held& held) { return slotCoord(held.slot).z < layer; });
  if (surface_) surface_ = surfaceFrom(*surface_, layer);
}

RegionRef ParkedRegion::take(int firstLayer, int lastLayer, const TreeInfo& info) const {
  VOXPIPE_ASSERT(firstLayer <= lastLayer);
  Mask slots;
  std::vector<BrickRef> bricks;
  std::vector<std::pair<std::size_t, const Held*>> toUnpack;
  for (const Held& held : bricks_) {
    if (slotCoord(held.slot).z < firstLayer || slotCoord(held.slot).z > lastLayer) continue;
    if (!held.brick) toUnpack.emplace_back(bricks.size(), &held);
    slots.set(held.slot);
    bricks.push_back(held.brick);
  }
  parallelFor(toUnpack.size(), [&](std::size_t i) {
    const auto [index, held] = toUnpack[i];
    Packer& packer = ownPacker();
    packer.plain.resize(held->unpackedSize);
    checked(ZSTD_decompressDCtx(packer.unpacking.get(), packer.plain.data(), packer.plain.size(),
                                held->packed.data(), held->packed.size()));
    bricks[index] = codec::NodeDecoder(packer.plain, info, "a waiting region").readBrick();
  });
  return withSurface(RegionRef(new Region(tiles_, slots, std::move(bricks))), surface_);
}

}  // namespace voxpipe
