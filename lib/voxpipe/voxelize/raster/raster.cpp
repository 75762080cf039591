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
#pragma GCC unroll 3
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

[[gnu::flatten]] CellTests<double> nearTestsOf(const Triangle& triangle, const Box& box,
                                               std::int64_t margin) {
  CellTests<double> tests;
  convert(cellTestsOf<std::int64_t>(triangle, box, margin), tests);
  return tests;
}

template <class Number>
Number valueAt(const HalfSpace<Number>& space, int y, int z) {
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

/// For a triangle within 2 x 2 x 2 cells, setting up the kernels would take longer than trying
/// each.
template <class Visit>
[[gnu::flatten]] void tryEachCell(const Triangle& triangle, const Box& box, Visit&& visit) {
  const auto tests = cellTestsOf<std::int64_t>(relativeTo(triangle, box.min), box, 0);
  // One lane for each cell of a layer; a sign bit says that it is outside.
  using Four = std::int32_t __attribute__((vector_size(16)));
  std::array<Four, 2> layers{};
  const auto apply = [&](const HalfSpace<std::int64_t>& space) {
    const auto all = [](std::int64_t number) { return Four{} + static_cast<std::int32_t>(number); };
    const Four lower = all(space.constant) + (Four{0, -1, 0, -1} & all(space.x)) +
                       (Four{0, 0, -1, -1} & all(space.y));
    layers = {layers[0] | lower, layers[1] | (lower + all(space.z))};
  };
#pragma GCC unroll 9
  for (int i = 0; i < 9; ++i) apply(tests.edges[i / 3][i % 3]);
  for (const auto& space : tests.plane) apply(space);
  const Coord span = box.max - box.min;
  for (int y = 0; y <= span.y; ++y) {
    for (int z = 0; z <= span.z; ++z) {
      const int bits =
          (layers[z][2 * y] >= 0 ? 1 : 0) | (layers[z][2 * y + 1] >= 0 ? 2 * span.x : 0);
      visit(BrickRows::indexOf(box.min.y + y, box.min.z + z), static_cast<std::uint64_t>(bits)
                                                                  << box.min.x);
    }
  }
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
    const std::uint64_t bits = ~std::uint64_t{0} >> (63 - box.max.x + box.min.x) << box.min.x;
    for (int y = box.min.y; y <= box.max.y; ++y) {
      for (int z = box.min.z; z <= box.max.z; ++z) visit(BrickRows::indexOf(y, z), bits);
    }
    return;
  }
  if (margin == 0 && (span.x | span.y | span.z) == 1) return tryEachCell(triangle, box, visit);
  if (isNear(cells)) return kernel(nearTestsOf(triangle, box, margin));
  CellTests<double> tests;
  if (const auto wide = cellTestsOf<Int128>(triangle, box, margin); !convert(wide, tests)) {
    forEachWideSpan(wide, visit);
    return;
  }
  kernel(tests);
}

template <class Number>
void addCrossingsByRow(const RowTests<Number>& tests, std::vector<Crossing>& crossings) {
  tests.box.forEach([&](Coord row) {
    for (const auto& edge : tests.edges) {
      if (valueAt(edge, row.y, row.z) < 0) return;
    }
    const Number x = tests.xBase - floorDivide(valueAt(tests.past, row.y, row.z), tests.past.x);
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
    if (box.extent(1) * box.extent(2) <= 4) return addCrossingsByRow(exact, crossings);
    convert(exact, tests);
  } else {
    RowTests<Int128> wide;
    if (!findRowTests(triangle, box, wide)) return;
    if (!convert(wide, tests)) return addCrossingsByRow(wide, crossings);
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
