#include "voxpipe/tree/apron.hpp"

#include "voxpipe/core/assert.hpp"

namespace voxpipe {

void Apron::gather(const Neighbourhood<Brick>& bricks, int width) {
  VOXPIPE_ASSERT(width >= 1 && width <= kWidest);
  const int leaves = (width + 7) / 8;
  margin_ = 8 * leaves;
  side_ = kBrickSide + 2 * margin_;
  rows_.assign(static_cast<std::size_t>(side_) * side_, 0);
  Box{Coord::all(-leaves), Coord::all(7 + leaves)}.forEach([&](Coord place) {
    const Slot<Leaf> leaf = bricks.inner(place);
    for (int z = 0; z < 8 && !leaf.isEmpty(); ++z) {
      Row* const rows = &rows_[(8 * place.z + z + margin_) * side_ + 8 * place.y + margin_];
      for (int y = 0; y < 8; ++y) {
        rows[y] |= Row{leaf.mask().words[z] >> 8 * y & 0xff} << (8 * place.x + kWidest);
      }
    }
  });
}

std::array<std::uint64_t, kBrickSide> outerLayer(const Slot<Brick>& brick, int direction) {
  VOXPIPE_ASSERT(direction >= 0 && direction < kDirectionCount);
  const int axis = direction / 2;
  const int depth = direction % 2 * 7;
  Box slab = Box::cube({}, 8);
  slab.min[axis] = slab.max[axis] = depth;

  std::array<std::uint64_t, kBrickSide> layer{};
  (brick.mask() & Mask::of(slab)).forEach([&](int index) {
    const Mask& mask = brick[index].mask();
    const Coord place = slotCoord(index);
    for (int v = 0; v < 8; ++v) {
      // The product gathers the lowest bit of each byte into the highest byte.
      const std::uint64_t bits =
          axis == 0   ? (mask.words[v] >> depth & kEveryRow) * 0x0102040810204080 >> 56
          : axis == 1 ? mask.words[v] >> 8 * depth & 0xff
                      : mask.words[depth] >> 8 * v & 0xff;
      layer[8 * (axis == 2 ? place.y : place.z) + v] |= bits << 8 * (axis == 0 ? place.y : place.x);
    }
  });
  return layer;
}

}  // namespace voxpipe
