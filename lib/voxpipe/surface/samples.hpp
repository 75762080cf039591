#pragma once

#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {

/// A bit for each sample of a brick and of the leaves around it, counted from the brick's corner.
class Samples {
 public:
  static constexpr int kMargin = EdgePoint::kBias;
  static constexpr int kSide = kBrickSide + 2 * kMargin;
  /// Sample x is bit x + kMargin.
  __extension__ using Row = unsigned __int128;

  static constexpr Row span(int first, int last) {
    return ~Row{0} << (first + kMargin) & ~Row{0} >> (127 - last - kMargin);
  }

  /// Calls `visit(int x)` for each set bit, from the lowest.
  template <class Visit>
  static void forEachIn(Row bits, Visit&& visit) {
    forEachBit(static_cast<std::uint64_t>(bits), [&](int bit) { visit(bit - kMargin); });
    forEachBit(static_cast<std::uint64_t>(bits >> 64), [&](int bit) { visit(bit + 64 - kMargin); });
  }

  /// Calls `visit(Coord)` in order for the samples of `box` that are set in `rowAt(y, z)`.
  template <class RowAt, class Visit>
  static void forEach(const Box& box, RowAt&& rowAt, Visit&& visit) {
    const Row within = span(box.min.x, box.max.x);
    for (int z = box.min.z; z <= box.max.z; ++z) {
      for (int y = box.min.y; y <= box.max.y; ++y) {
        forEachIn(rowAt(y, z) & within, [&](int x) { visit(Coord{x, y, z}); });
      }
    }
  }

  Row& row(int y, int z) { return rows_[indexOf(y, z)]; }
  Row row(int y, int z) const { return rows_[indexOf(y, z)]; }

  bool test(Coord at) const { return (bytes()[byteOf(at)] >> (at.x & 7) & 1) != 0; }
  void set(Coord at) { bytes()[byteOf(at)] |= static_cast<std::uint8_t>(1 << (at.x & 7)); }
  void flip(Coord at) { bytes()[byteOf(at)] ^= static_cast<std::uint8_t>(1 << (at.x & 7)); }
  void clear() { rows_.fill(0); }

  /// Replaces the bits by `maskOf(const Slot<Leaf>&)` of each leaf.
  template <class MaskOf>
  void load(const Neighbourhood<Brick>& bricks, MaskOf&& maskOf) {
    clear();
    Box::cube(Coord::all(-1), 3).forEach([&](Coord offset) {
      const Slot<Brick>& brick = bricks.at(offset);
      if (brick.isEmpty()) return;
      const Mask near = Mask::of(Box::cube(Coord::all(-1) - offset * 8, 10));
      (brick.mask() & near).forEach([&](int index) {
        setLeaf((offset * 8 + slotCoord(index)) * 8, maskOf(brick[index]));
      });
    });
  }
  void load(const Neighbourhood<Brick>& bricks);

  /// Sets each row to `rowAt(int y, int z)`.
  template <class RowAt>
  void assign(RowAt&& rowAt) {
    for (int z = -kMargin; z < kSide - kMargin; ++z) {
      for (int y = -kMargin; y < kSide - kMargin; ++y) row(y, z) = rowAt(y, z);
    }
  }

  /// Also sets the 26 neighbours of each set sample.
  void grow();

  /// The brick's own bits as voxels without values; null if none is set.
  BrickRef pack() const;
  /// The voxels of `brick` whose bits are set.
  BrickRef select(const Slot<Brick>& brick) const;
  /// Those of the leaf in `slot`.
  Mask leaf(int slot) const;

 private:
  static constexpr int indexOf(int y, int z) { return (z + kMargin) * kSide + y + kMargin; }
  static constexpr int byteOf(Coord at) {
    return 16 * indexOf(at.y, at.z) + ((at.x + kMargin) >> 3);
  }
  std::uint8_t* bytes() { return reinterpret_cast<std::uint8_t*>(rows_.data()); }
  const std::uint8_t* bytes() const { return reinterpret_cast<const std::uint8_t*>(rows_.data()); }
  void setLeaf(Coord corner, const Mask& mask);

  std::array<Row, std::size_t{kSide} * kSide> rows_{};
};

/// One thread's instance of something too large for its stack.
template <class Scratch>
Scratch& threadScratch() {
  thread_local const auto scratch = std::make_unique<Scratch>();
  return *scratch;
}

/// A number for each sample, meaningful only where the caller has set one. Never cleared.
class SampleNumbers {
 public:
  std::uint32_t& operator[](Coord at) { return (*numbers_)[indexOf(at)]; }
  std::uint32_t operator[](Coord at) const { return (*numbers_)[indexOf(at)]; }

 private:
  static constexpr int kSide = Samples::kSide;
  using Numbers = std::array<std::uint32_t, std::size_t{kSide} * kSide * kSide>;
  static constexpr int indexOf(Coord at) {
    at = at + Coord::all(Samples::kMargin);
    return (at.z * kSide + at.y) * kSide + at.x;
  }

  std::unique_ptr<Numbers> numbers_ = std::make_unique_for_overwrite<Numbers>();
};

}  // namespace voxpipe
