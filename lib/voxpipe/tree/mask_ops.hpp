#pragma once

#include "voxpipe/tree/mask.hpp"

namespace voxpipe {

/// The 8 x 8 x 8 bits from `start` (each part in 0..7) of a 2 x 2 x 2 group of masks.
inline Mask cutOut(const std::array<const Mask*, 8>& group, Coord start) {
  const std::uint64_t fromLow = kEveryRow * (0xff >> start.x);
  std::array<std::uint64_t, 16> slices;
  for (int half = 0; half < 2; ++half) {
    for (int z = 0; z < 8; ++z) {
      const auto joinedInX = [&](int first) {
        return (group[first]->words[z] >> start.x & fromLow) |
               (group[first + 1]->words[z] << (8 - start.x) & ~fromLow);
      };
      // In two steps, since a shift by 64 is undefined.
      slices[8 * half + z] = joinedInX(4 * half) >> 8 * start.y | joinedInX(4 * half + 2)
                                                                      << (56 - 8 * start.y) << 8;
    }
  }
  Mask result;
  std::copy_n(slices.begin() + start.z, 8, result.words.begin());
  return result;
}

/// One bit for each 2 x 2 x 2 group, in the corner from (0, 0, 0) to (3, 3, 3). It is set if at
/// least `least` of the group's eight are.
Mask halved(const Mask& mask, int least);

/// Undoes halved: each bit of that corner becomes a group of eight.
Mask doubled(const Mask& mask);

/// The slots of a node that touch, or are, the set slots of the node at `offset` from it; each part
/// of that is from -1 to 1.
Mask touching(const Mask& mask, Coord offset);

/// As touching, over a node and the 26 around it. `maskAt(Coord offset)` gives a node's mask.
template <class MaskAt>
Mask touchingAny(MaskAt&& maskAt) {
  Mask reached;
  Box::cube(Coord::all(-1), 3).forEach([&](Coord offset) {
    if (const Mask mask = maskAt(offset); mask.any()) reached |= touching(mask, offset);
  });
  return reached;
}

/// Index i becomes 7 - i on the axis.
Mask mirrored(const Mask& mask, int axis);

/// Swaps `axis`, which is 0 or 1, with the next one.
Mask transposed(const Mask& mask, int axis);

}  // namespace voxpipe
