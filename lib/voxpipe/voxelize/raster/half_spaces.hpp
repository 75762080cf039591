#pragma once

#include <array>
#include <cstdint>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The cells (i, j, k) of a brick for which constant + x i + y j + z k >= 0. All are integers.
template <class Number>
struct HalfSpace {
  Number constant;
  Number x;
  Number y;
  Number z;
};

/// The cells of a brick that a triangle passes through: those of `box` in every half-space.
///
/// These are the separating axes of a triangle and a cube (Schwarz and Seidel 2010), made strict
/// so that touching does not count. An axis that vanishes has all zeros, and so excludes nothing.
template <class Number>
struct CellTests {
  Box box;
  /// For the view along each axis, the three edges. Their coefficient for that axis is zero.
  std::array<std::array<HalfSpace<Number>, 3>, 3> edges;
  /// Both sides of the plane; the first has x >= 0.
  std::array<HalfSpace<Number>, 2> plane;
};

/// The rows of a column of bricks whose centre line along +x goes through a triangle.
template <class Number>
struct RowTests {
  Box box;  // Only y and z count.
  std::array<HalfSpace<Number>, 3> edges;
  /// The cells whose centre is at or past the crossing, with i counted from `xBase`; x > 0.
  HalfSpace<Number> past;
  Number xBase;
  /// The line enters through the front, so the winding number goes up.
  bool enters;
};

namespace half_space_detail {

template <class Number>
using Triple = std::array<Number, 3>;

template <class Number>
Number magnitude(Number value) {
  return value < 0 ? -value : value;
}

template <class Number>
Number dot(const Triple<Number>& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class Number>
Triple<Number> normalOf(const Triangle& triangle) {
  const auto along = [&](int u, int v) {
    const auto& [a, b, c] = triangle;
    return Number{b[u] - a[u]} * (c[v] - a[v]) - Number{b[v] - a[v]} * (c[u] - a[u]);
  };
  return {along(1, 2), along(2, 0), along(0, 1)};
}

/// The cells for which `bias` + normal . (centre - through) >= 0, in units. Centres are a whole
/// cell apart, so dividing by the cell and rounding down keeps the same cells.
template <class Number>
HalfSpace<Number> ofCentres(const Triple<Number>& normal, const Point& through, Number bias) {
  const Number atFirst =
      (normal[0] + normal[1] + normal[2]) * (kUnitsPerCell / 2) - dot(normal, through);
  return {(atFirst + bias) >> kUnitShift, normal[0], normal[1], normal[2]};
}

/// The cells with a point strictly on the normal's side, if they are cubes of `halfSide` units.
template <class Number>
HalfSpace<Number> ofCubes(const Triple<Number>& normal, const Point& through,
                          std::int64_t halfSide) {
  const Number spread = magnitude(normal[0]) + magnitude(normal[1]) + magnitude(normal[2]);
  return ofCentres(normal, through, spread == 0 ? 0 : spread * halfSide - 1);
}

/// In the view along `axis`, the normal of an edge that points into the triangle.
template <class Number>
Triple<Number> inwardNormal(const Triangle& triangle, int edge, int axis, bool isClockwise) {
  const Point& from = triangle[isClockwise ? (edge + 1) % 3 : edge];
  const Point& to = triangle[isClockwise ? edge : (edge + 1) % 3];
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  Triple<Number> normal{};
  normal[u] = from[v] - to[v];
  normal[v] = to[u] - from[u];
  return normal;
}

}  // namespace half_space_detail

/// Rounds down; `divisor` > 0.
template <class Number>
Number floorDivide(Number dividend, Number divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

/// `triangle` is relative to the brick's corner, and cells count as grown by `margin` units.
template <class Number>
CellTests<Number> cellTestsOf(const Triangle& triangle, const Box& box, std::int64_t margin) {
  using namespace half_space_detail;
  const std::int64_t halfSide = kUnitsPerCell / 2 + margin;
  Triple<Number> normal = normalOf<Number>(triangle);
  CellTests<Number> tests;
  tests.box = box;
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; ++axis) {
#pragma GCC unroll 3
    for (int edge = 0; edge < 3; ++edge) {
      tests.edges[axis][edge] = ofCubes(
          inwardNormal<Number>(triangle, edge, axis, normal[axis] < 0), triangle[edge], halfSide);
    }
  }
  const Triple<Number> opposite{-normal[0], -normal[1], -normal[2]};
  tests.plane = {ofCubes(normal, triangle[0], halfSide), ofCubes(opposite, triangle[0], halfSide)};
  if (normal[0] < 0) std::swap(tests.plane[0], tests.plane[1]);
  return tests;
}

/// False if the triangle is edge-on to the rows. A line through an edge or vertex counts as moved
/// a little toward +y and far less toward +z, so that it crosses a closed surface consistently.
template <class Number>
bool findRowTests(const Triangle& triangle, const Box& box, RowTests<Number>& tests) {
  using namespace half_space_detail;
  Triple<Number> normal = normalOf<Number>(triangle);
  if (normal[0] == 0) return false;
  tests.box = box;
  tests.enters = normal[0] < 0;
  for (int edge = 0; edge < 3; ++edge) {
    const Triple<Number> inward = inwardNormal<Number>(triangle, edge, 0, tests.enters);
    const bool ownsItsLine = inward[1] > 0 || (inward[1] == 0 && inward[2] > 0);
    tests.edges[edge] = ofCentres<Number>(inward, triangle[edge], ownsItsLine ? 0 : -1);
  }
  if (tests.enters) normal = {-normal[0], -normal[1], -normal[2]};
  tests.past = ofCentres<Number>(normal, triangle[0], 0);
  tests.xBase = -floorDivide(tests.past.constant, tests.past.x);
  tests.past.constant += tests.xBase * tests.past.x;
  return true;
}

}  // namespace voxpipe
