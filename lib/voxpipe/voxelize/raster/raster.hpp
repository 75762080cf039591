#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// A cell of a brick as one number: 64 * BrickRows::indexOf(y, z) + x.
using BrickCell = std::uint32_t;

constexpr Coord coordOf(BrickCell cell) {
  return {static_cast<int>(cell & 63), static_cast<int>(cell >> 12),
          static_cast<int>(cell >> 6 & 63)};
}

constexpr BrickCell brickCellOf(Coord cell) {
  return static_cast<BrickCell>(64 * BrickRows::indexOf(cell.y, cell.z) + cell.x);
}

/// Where the centre line of a row goes through a triangle.
struct Crossing {
  std::int32_t x;     // The first cell whose centre is at or past it.
  std::uint16_t row;  // BrickRows::indexOf(y, z)
  std::int16_t step;  // The change in winding number.
};

/// The triangle as seen from the corner of the cell `corner`.
inline Triangle relativeTo(Triangle triangle, Coord corner) {
  for (Point& point : triangle) {
    for (int axis = 0; axis < 3; ++axis) point[axis] -= corner[axis] * kUnitsPerCell;
  }
  return triangle;
}

// All take a triangle relative to the brick's corner, and are exact.

/// Sets the cells whose inside the triangle passes through, if each were grown by `margin` units
/// on every side. The margin is less than 5/8 of a cell.
void rasterize(const Triangle& triangle, std::int64_t margin, BrickRows& rows);

/// The cells of `among` that rasterize would set. They are kept in `memory`, which only grows.
std::span<const BrickCell> listCells(const Triangle& triangle, std::int64_t margin,
                                     const BrickRows& among, std::vector<BrickCell>& memory);

/// Appends the crossings of the brick's rows, at any x.
void addCrossings(const Triangle& triangle, std::vector<Crossing>& crossings);

/// Sets the cells in which the triangle crosses one of the three axes through the centre: the
/// thinnest surface that no step across a cell's face can pass (Laine 2013).
void rasterizeThin(const Triangle& triangle, BrickRows& rows);

/// The step of the crossing in row (0, 0) if there is one with x <= 0, else 0.
int windingStepAtFirstCell(const Triangle& triangle);

}  // namespace voxpipe
