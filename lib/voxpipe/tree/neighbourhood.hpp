#pragma once

#include <array>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// A node and the 26 of the same level around it, looked up once. Valid while the tree is.
template <class Node>
class Neighbourhood {
 public:
  /// `lookUp(Coord offset)` gives the slot at each offset from -1 to 1.
  template <class LookUp>
  explicit Neighbourhood(LookUp lookUp) {
    Box{Coord::all(-1), Coord::all(1)}.forEach(
        [&](Coord offset) { slots_[indexOf(offset)] = lookUp(offset); });
  }

  const Slot<Node>& at(Coord offset) const { return slots_[indexOf(offset)]; }
  const Slot<Node>& centre() const { return at({}); }

  /// A slot one level down, counted from the centre's first; each part is in -8..15.
  auto inner(Coord place) const { return at(place >> 3)[slotIndex(place)]; }

  /// The neighbourhood one level down of the centre's slot `index`.
  auto around(int index) const {
    return Neighbourhood<typename Node::Child>(
        [&](Coord offset) { return inner(slotCoord(index) + offset); });
  }

 private:
  static constexpr int indexOf(Coord offset) { return 13 + offset.x + 3 * offset.y + 9 * offset.z; }

  std::array<Slot<Node>, 27> slots_;
};

inline Neighbourhood<Region> regionsAround(const Tree& tree, Coord key) {
  return Neighbourhood<Region>([&](Coord offset) { return tree.region(key + offset); });
}

/// Which slots have their neighbour in `direction` set; `next` is the next node that way.
constexpr Mask withNeighbour(const Mask& mask, const Mask& next, int direction) {
  return shifted(mask, -stepOf(direction)) | shifted(next, stepOf(direction) * 7);
}

/// The slots whose six face neighbours are all set. `maskAt(Coord offset)` gives a node's mask.
template <class MaskAt>
Mask enclosedBits(MaskAt&& maskAt) {
  const Mask& mask = maskAt(Coord{});
  Mask enclosed = mask;
#pragma GCC unroll 6
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    enclosed &= withNeighbour(mask, maskAt(stepOf(direction)), direction);
  }
  return enclosed;
}

}  // namespace voxpipe
