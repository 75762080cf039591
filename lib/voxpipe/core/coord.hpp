#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <limits>

namespace voxpipe {

/// Cells lie in [-kCoordLimit, kCoordLimit) on each axis, so a sum of two coordinates fits 32 bits.
inline constexpr std::int32_t kCoordLimit = 1 << 30;

constexpr bool inCoordRange(std::int64_t value) {
  return value >= -kCoordLimit && value < kCoordLimit;
}

/// A place on an integer lattice: a cell, or the key of a leaf, brick or region.
struct Coord {
  std::int32_t x = 0;
  std::int32_t y = 0;
  std::int32_t z = 0;

  static constexpr Coord all(std::int32_t value) { return {value, value, value}; }
  static constexpr Coord along(int axis, std::int32_t length = 1) {
    return {axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
  }

  constexpr std::int32_t& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr std::int32_t operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }

  friend constexpr bool operator==(Coord, Coord) = default;
  /// The order of every stream: by z, then y, then x.
  friend constexpr std::strong_ordering operator<=>(Coord a, Coord b) {
    return a.z != b.z ? a.z <=> b.z : a.y != b.y ? a.y <=> b.y : a.x <=> b.x;
  }

  friend constexpr Coord operator+(Coord a, Coord b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend constexpr Coord operator-(Coord a, Coord b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend constexpr Coord operator-(Coord a) { return {-a.x, -a.y, -a.z}; }
  friend constexpr Coord operator*(Coord a, std::int32_t n) { return {a.x * n, a.y * n, a.z * n}; }
  friend constexpr Coord operator&(Coord a, std::int32_t n) { return {a.x & n, a.y & n, a.z & n}; }
  friend constexpr Coord operator<<(Coord a, int n) { return {a.x << n, a.y << n, a.z << n}; }
  /// Rounds down, below zero too.
  friend constexpr Coord operator>>(Coord a, int n) { return {a.x >> n, a.y >> n, a.z >> n}; }
};

constexpr Coord lowest(Coord a, Coord b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}

constexpr Coord highest(Coord a, Coord b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

/// Corner i of a 2 x 2 x 2 group: x is bit 0, y bit 1, z bit 2.
constexpr Coord cornerOffset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2}; }

/// The six faces of a cell, as 2 * axis + 1 for the one toward + and 2 * axis for that toward -.
inline constexpr int kDirectionCount = 6;

constexpr Coord stepOf(int direction) { return Coord::along(direction / 2, direction % 2 * 2 - 1); }

/// The places from `min` to `max`, both included. Empty by default.
struct Box {
  Coord min = Coord::all(std::numeric_limits<std::int32_t>::max());
  Coord max = Coord::all(std::numeric_limits<std::int32_t>::min());

  static constexpr Box cube(Coord corner, std::int32_t side) {
    return {corner, corner + Coord::all(side - 1)};
  }

  constexpr bool empty() const { return min.x > max.x || min.y > max.y || min.z > max.z; }
  constexpr bool contains(Coord place) const {
    return lowest(min, place) == min && highest(max, place) == max;
  }
  constexpr std::int64_t extent(int axis) const {
    return empty() ? 0 : std::int64_t{max[axis]} - min[axis] + 1;
  }

  constexpr void include(Coord place) { include(Box{place, place}); }
  constexpr void include(const Box& other) {
    if (!other.empty()) *this = {lowest(min, other.min), highest(max, other.max)};
  }

  /// Calls `visit(Coord)` for each place, in stream order.
  template <class Visit>
  constexpr void forEach(Visit&& visit) const {
    for (std::int32_t z = min.z; z <= max.z; ++z) {
      for (std::int32_t y = min.y; y <= max.y; ++y) {
        for (std::int32_t x = min.x; x <= max.x; ++x) visit(Coord{x, y, z});
      }
    }
  }

  friend constexpr bool operator==(const Box&, const Box&) = default;
  friend constexpr Box operator&(const Box& a, const Box& b) {
    return {highest(a.min, b.min), lowest(a.max, b.max)};
  }
};

}  // namespace voxpipe
