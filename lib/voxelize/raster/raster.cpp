#include "voxpipe/voxelize/raster/raster.hpp"

#include "voxpipe/voxelize/raster/half_spaces.hpp"
#include "voxpipe/voxelize/raster/raster_kernels.hpp"

namespace voxpipe {
namespace {

constexpr Box kBrickCells = Box::cube({}, kBrickSide);

/// For a triangle this close to the brick, set-up fits 64 bits and the kernels are exact.
constexpr std::int32_t kNearCells = 1024;

bool isNear(const Box& cells) {
  const Box near{Coord::all(-kNearCells), Coord::all(kNearCells)};
  return near.contains(cells.min) && near.contains(cells.max);
}

/// False if the kernels would not be exact.
template <class Number>
bool convert(const HalfSpace<Number>& exact, HalfSpace<double>& converted) {
  const auto narrow = [](Number n) { return static_cast<double>(static_cast<std::int64_t>(n)); };
  converted = {narrow(exact.constant), narrow(exact.x), narrow(exact.y), narrow(exact.z)};
  if constexpr (std::is_same_v<Number, std::int64_t>) return true;
  using half_space_detail::magnitude;
  const Number slopes = magnitude(exact.x) + magnitude(exact.y) + magnitude(exact.z);
  return magnitude(exact.constant) + slopes * kKernelReach < kKernelLimit;
}

template <class Number, std::size_t Count, class Converted>
bool convert(const std::array<Number, Count>& exact, Converted& converted) {
  bool fits = true;
  for (std::size_t i = 0; i < Count; ++i) fits &= convert(exact[i], converted[i]);
  return fits;
}

template <class Number>
bool convert(const CellTests<Number>& exact, CellTests<double>& converted) {
  converted.box = exact.box;
  return convert(exact.edges, converted.edges) && convert(exact.plane, converted.plane);
}

template <class Number>
bool convert(const RowTests<Number>& exact, RowTests<double>& converted) {
  converted.box = exact.box;
  converted.enters = exact.enters;
  converted.xBase = static_cast<double>(exact.xBase);
  return convert(exact.edges, converted.edges) && convert(exact.past, converted.past) &&
         half_space_detail::magnitude(exact.xBase) < kKernelLimit;
}

Int128 valueAt(const HalfSpace<Int128>& space, int y, int z) {
  return space.constant + space.y * y + space.z * z;
}

/// For the rare triangle that is too large for the kernels: calls `visit(row, bits)`.
template <class Visit>
void forEachWideSpan(const CellTests<Int128>& tests, Visit&& visit) {
  Box{{0, tests.box.min.y, tests.box.min.z}, {0, tests.box.max.y, tests.box.max.z}}.forEach(
      [&](Coord row) {
        Int128 first = tests.box.min.x;
        Int128 last = tests.box.max.x;
        const auto apply = [&](const HalfSpace<Int128>& space) {
          const Int128 value = valueAt(space, row.y, row.z);
          if (first > last || (value + space.x * first >= 0 && value + space.x * last >= 0)) return;
          if (space.x > 0) {
            first = -floorDivide(value, space.x);
          } else {
            last = space.x < 0 ? floorDivide(value, -space.x) : -1;
          }
        };
        for (const auto& space : tests.plane) apply(space);
        for (const auto& view : tests.edges) {
          for (const auto& space : view) apply(space);
        }
        if (first > last) return;
        constexpr std::uint64_t kAll = ~std::uint64_t{0};
        visit(BrickRows::indexOf(row.y, row.z),
              kAll << static_cast<int>(first) & kAll >> static_cast<int>(63 - last));
      });
}

/// Calls `kernel(CellTests<double>)` or, where that cannot be exact, `visit(row, bits)`.
template <class Kernel, class Visit>
void forEachSpan(const Triangle& triangle, std::int64_t margin, Kernel&& kernel, Visit&& visit) {
  const Box cells = cellsAround(triangle, margin);
  const Box box = cells & kBrickCells;
  if (box.empty()) return;
  // A triangle within one line of cells passes through them all.
  const Coord span = cells.max - cells.min;
  if (margin == 0 && span.x + span.y + span.z == std::max({span.x, span.y, span.z})) {
    box.forEach([&](Coord at) { visit(BrickRows::indexOf(at.y, at.z), std::uint64_t{1} << at.x); });
    return;
  }
  CellTests<double> tests;
  if (isNear(cells)) {
    convert(cellTestsOf<std::int64_t>(triangle, box, margin), tests);
  } else if (const auto wide = cellTestsOf<Int128>(triangle, box, margin); !convert(wide, tests)) {
    forEachWideSpan(wide, visit);
    return;
  }
  kernel(tests);
}

void addWideCrossings(const RowTests<Int128>& tests, std::vector<Crossing>& crossings) {
  tests.box.forEach([&](Coord row) {
    for (const auto& edge : tests.edges) {
      if (valueAt(edge, row.y, row.z) < 0) return;
    }
    const Int128 x = tests.xBase - floorDivide(valueAt(tests.past, row.y, row.z), tests.past.x);
    crossings.push_back({static_cast<std::int32_t>(x),
                         static_cast<std::uint16_t>(BrickRows::indexOf(row.y, row.z)),
                         static_cast<std::int16_t>(tests.enters ? 1 : -1)});
  });
}

}  // namespace

void rasterize(const Triangle& triangle, std::int64_t margin, BrickRows& rows) {
  forEachSpan(
      triangle, margin, [&](const CellTests<double>& tests) { setCellsKernel(tests, rows); },
      [&](int row, std::uint64_t bits) { rows.rows[row] |= bits; });
}

std::span<const BrickCell> listCells(const Triangle& triangle, std::int64_t margin,
                                     const BrickRows& among, std::vector<BrickCell>& memory) {
  // A plane meets no more cells than this, with the largest margin and the kernel's overrun.
  memory.resize(8 * BrickRows::kCount);
  BrickCell* end = memory.data();
  forEachSpan(
      triangle, margin,
      [&](const CellTests<double>& tests) { end = listCellsKernel(tests, among, end); },
      [&](int row, std::uint64_t bits) {
        forEachBit(bits & among.rows[row],
                   [&](int x) { *end++ = static_cast<BrickCell>(64 * row + x); });
      });
  return {memory.data(), end};
}

void addCrossings(const Triangle& triangle, std::vector<Crossing>& crossings) {
  // Shrinking by just under half a cell leaves the rows whose centre is within the bounds.
  Box box = cellsAround(triangle, 1 - kUnitsPerCell / 2) & kBrickCells;
  box.min.x = box.max.x = 0;
  if (box.empty()) return;

  RowTests<double> tests;
  // Only differences in x matter, so x is counted from the triangle to keep the numbers small.
  const Coord start{static_cast<std::int32_t>(triangle[0][0] >> kUnitShift), 0, 0};
  const Triangle moved = relativeTo(triangle, start);
  if (isNear(cellsAround(moved))) {
    RowTests<std::int64_t> exact;
    if (!findRowTests(moved, box, exact)) return;
    exact.xBase += start.x;
    convert(exact, tests);
  } else {
    RowTests<Int128> wide;
    if (!findRowTests(triangle, box, wide)) return;
    if (!convert(wide, tests)) return addWideCrossings(wide, crossings);
  }
  addCrossingsKernel(tests, crossings);
}

void rasterizeThin(const Triangle& triangle, BrickRows& rows) {
  if ((cellsAround(triangle, 1) & kBrickCells).empty()) return;
  thread_local std::vector<Crossing> crossings;
  const auto normal = half_space_detail::normalOf<Int128>(triangle);
  for (int axis = 0; axis < 3; ++axis) {
    // The axis becomes x, with the front toward +x, so that a tie goes to the cell behind. Half a
    // cell back, the first centre at or past a crossing is that of the cell which holds it.
    const bool isMirrored = normal[axis] < 0;
    Triangle turned;
    for (int i = 0; i < 3; ++i) {
      const Point& corner = triangle[i];
      const std::int64_t x = isMirrored ? kBrickSide * kUnitsPerCell - corner[axis] : corner[axis];
      turned[i] = {x - kUnitsPerCell / 2, corner[(axis + 1) % 3], corner[(axis + 2) % 3]};
    }
    crossings.clear();
    addCrossings(turned, crossings);
    for (const Crossing& crossing : crossings) {
      if (crossing.x < 0 || crossing.x >= kBrickSide) continue;
      Coord cell;
      cell[axis] = isMirrored ? kBrickSide - 1 - crossing.x : crossing.x;
      cell[(axis + 1) % 3] = crossing.row / kBrickSide;
      cell[(axis + 2) % 3] = crossing.row % kBrickSide;
      rows.row(cell.y, cell.z) |= std::uint64_t{1} << cell.x;
    }
  }
}

int windingStepAtFirstCell(const Triangle& triangle) {
  RowTests<Int128> tests;
  if (!findRowTests(triangle, {}, tests) || tests.xBase > 0) return 0;
  for (const auto& edge : tests.edges) {
    if (edge.constant < 0) return 0;
  }
  return tests.enters ? 1 : -1;
}

}  // namespace voxpipe
