#pragma once

#include <array>
#include <cstdint>

#include "voxpipe/meshing/meshing.hpp"

namespace voxpipe {

/// What a face or vertex shows: the words of a Value that a mesh can hold.
struct Look {
  Color color;
  std::uint32_t normal = 0;
  std::array<std::uint32_t, 2> uv{};

  /// The mesh's attributes are `channels`.
  static Look of(const Value& value, ChannelSet channels) {
    Look look;
    if (channels.has(Channel::kColor)) look.color = value.color();
    if (channels.has(Channel::kNormal)) look.normal = value.words[Value::kNormalWord];
    if (channels.has(Channel::kUv)) {
      look.uv = {value.words[Value::kUWord], value.words[Value::kVWord]};
    }
    return look;
  }

  Value value() const { return {{std::bit_cast<std::uint32_t>(color), normal, uv[0], uv[1]}}; }
  std::array<std::uint64_t, 2> bits() const {
    return std::bit_cast<std::array<std::uint64_t, 2>>(*this);
  }

  friend bool operator==(const Look& a, const Look& b) { return a.bits() == b.bits(); }
};

/// The axes of a face: u is the lower of the two that lie in it, and v the higher.
constexpr int uAxisOf(int direction) { return direction < 2 ? 1 : 0; }
constexpr int vAxisOf(int direction) { return direction < 4 ? 2 : 1; }

/// The faces in `direction` of a rectangle of voxels.
struct Quad {
  Coord cell;           // The lowest of the voxels.
  std::int32_t width;   // Along u.
  std::int32_t height;  // Along v.
  std::int32_t direction;
  Look look;

  Coord cellAt(int u, int v) const {
    return cell + Coord::along(uAxisOf(direction), u) + Coord::along(vAxisOf(direction), v);
  }

  /// The lattice point at (u, v) in the face.
  Coord pointAt(int u, int v) const {
    return cellAt(u, v) + Coord::along(direction / 2, direction % 2);
  }

  bool isUvCounterClockwise() const { return (direction / 2 == 1) != (direction % 2 == 1); }

  /// As (u, v), counter-clockwise from outside.
  std::array<std::array<int, 2>, 4> corners() const {
    if (isUvCounterClockwise()) return {{{0, 0}, {width, 0}, {width, height}, {0, height}}};
    return {{{0, 0}, {0, height}, {width, height}, {width, 0}}};
  }

  /// The lattice points at corners().
  std::array<Coord, 4> cornerPoints() const {
    const Coord first = pointAt(0, 0);
    const Coord alongU = Coord::along(uAxisOf(direction), width);
    const Coord alongV = Coord::along(vAxisOf(direction), height);
    const Coord second = isUvCounterClockwise() ? alongU : alongV;
    return {first, first + second, first + alongU + alongV, first + alongU + alongV - second};
  }
};

/// `color` as --shade shows it on a surface with this unit normal.
Color shaded(Color color, const Vec3& normal);

/// The look of a voxel's face in the mesh: shaded if asked, and with the face's own normal where
/// the mesh has normals and the voxel none. On the back of a thin wall the normal is reversed.
Look faceLook(Look look, int direction, ChannelSet channels, bool shade);

}  // namespace voxpipe
