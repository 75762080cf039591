// A triangle meets each row of cells in one span. The kernels find the ends of the spans by
// division, for a vector of rows at a time, so time follows the rows and not the cells tested.

#include "voxpipe/voxelize/raster/raster_kernels.hpp"

#include <cmath>
#include <cstring>

#include "voxpipe/core/simd_dispatch.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

/// Indexed by y or z, with room for a last vector.
template <class T>
using Line = std::array<T, kKernelReach>;

HWY_INLINE Reals countFrom(int first) {
  alignas(64) static constexpr std::array<double, 8> kSteps{0, 1, 2, 3, 4, 5, 6, 7};
  return all(first) + hn::Load(kReal, kSteps.data());
}

/// Solves slope * t + value >= 0 for whole t, where value = constant + step * s.
///
/// The bound is floor(value / |slope|). Adding a half keeps the quotient away from whole numbers
/// by more than the rounding of the reciprocal, which makes it exact. A slope of zero counts as a
/// tiny negative one: the upper bound is then far above or far below every cell.
struct Bound {
  Bound(double constant, double slope, double perStep)
      : offset(constant + 0.5),
        step(perStep),
        reciprocal(1 / std::max(std::abs(slope), 0x1p-10)),
        isLower(slope > 0) {}

  HWY_INLINE Reals valueAt(Reals s) const { return all(offset) + all(step) * s; }
  HWY_INLINE Reals quotient(Reals value) const { return hn::Floor(value * all(reciprocal)); }

  double offset;
  double step;
  double reciprocal;
  bool isLower;
};

struct Span {
  Reals first;
  Reals last;

  HWY_INLINE void limit(const Bound& bound, Reals s) {
    const Reals quotient = bound.quotient(bound.valueAt(s));
    // Both ends are always updated, since which one is meant cannot be predicted.
    const Reals unused = all(bound.isLower ? 0x1p70 : 0);
    first = hn::Max(first, hn::Neg(quotient) - (all(0x1p70) - unused));
    last = hn::Min(last, quotient + unused);
  }

  HWY_INLINE Bits bits() const {
    const Bits ones = hn::Set(kBits, ~std::uint64_t{0});
    const Bits from = ones << toBits(clamped(first, 0, 63));
    const Bits upTo = ones >> toBits(clamped(all(63) - last, 0, 63));
    return hn::IfThenElseZero(hn::RebindMask(kBits, first <= last), hn::And(from, upTo));
  }
};

template <int Axis>
double coefficient(const HalfSpace<double>& space) {
  return Axis == 0 ? space.x : Axis == 1 ? space.y : space.z;
}

/// For each position on axis `Across`, calls `store(position, span)` with the span along `Along`
/// that three edges leave of the box.
template <int Along, int Across, class Store>
HWY_INLINE void forEachEdgeSpan(const std::array<HalfSpace<double>, 3>& edges, const Box& box,
                                Store&& store) {
  const auto boundOf = [&](int i) {
    return Bound(edges[i].constant, coefficient<Along>(edges[i]), coefficient<Across>(edges[i]));
  };
  const std::array bounds{boundOf(0), boundOf(1), boundOf(2)};
  for (int position = box.min[Across]; position <= box.max[Across]; position += kLanes) {
    Span span{all(box.min[Along]), all(box.max[Along])};
    for (const Bound& bound : bounds) span.limit(bound, countFrom(position));
    store(position, span);
  }
}

/// For each y, the rows from z = first to z = last are the ones that can have cells.
struct RowRanges {
  Line<std::uint64_t> first;
  Line<std::uint64_t> last;

  HWY_INLINE void store(int y, const Span& span) {
    hn::StoreU(toBits(hn::Min(span.first, all(kBrickSide))), kBits, &first[y]);
    hn::StoreU(toBits(hn::Max(span.last, all(-1))), kBits, &last[y]);
  }
};

/// Calls `visit(row, bits)` with the cells of kLanes consecutive rows at a time.
template <class Visit>
HWY_INLINE void forEachSpan(const CellTests<double>& tests, Visit&& visit) {
  const Box& box = tests.box;
  const auto& [front, back] = tests.plane;
  // Seen edge-on along the rows, the plane says no more than the edges do.
  const bool isAlongRows = front.x == 0;

  RowRanges ranges;
  Line<std::uint64_t> allowedAtY;
  Line<std::uint64_t> allowedAtZ;
  forEachEdgeSpan<2, 1>(tests.edges[0], box,
                        [&](int y, const Span& span) HWY_ATTR { ranges.store(y, span); });
  forEachEdgeSpan<0, 1>(tests.edges[2], box, [&](int y, const Span& span) HWY_ATTR {
    hn::StoreU(span.bits(), kBits, &allowedAtY[y]);
  });
  forEachEdgeSpan<0, 2>(tests.edges[1], box, [&](int z, const Span& span) HWY_ATTR {
    hn::StoreU(span.bits(), kBits, &allowedAtZ[z]);
  });
  hn::StoreU(hn::Zero(kBits), kBits, &allowedAtZ[box.max.z + 1]);

  const Bound lower(front.constant, front.x, front.z);
  const Bound upper(back.constant, back.x, back.z);
  // A small triangle takes the same steps at every y, which can be predicted.
  const bool isSmall = box.max.z - box.min.z < 2 * kLanes;
  for (int y = box.min.y; y <= box.max.y; ++y) {
    const auto first = static_cast<int>(ranges.first[y]);
    const auto last = static_cast<int>(ranges.last[y]);
    const int end = isSmall ? box.max.z : last;
    for (int z = isSmall ? box.min.z : first; z <= end; z += kLanes) {
      const Reals zs = countFrom(z);
      Bits bits = hn::And(hn::Set(kBits, allowedAtY[y]), hn::LoadU(kBits, &allowedAtZ[z]));
      if (!isAlongRows) {
        const Span span{
            hn::Max(all(0), hn::Neg(lower.quotient(lower.valueAt(zs) + all(front.y * y)))),
            hn::Min(all(63), upper.quotient(upper.valueAt(zs) + all(back.y * y)))};
        bits = hn::And(bits, span.bits());
      }
      visit(BrickRows::indexOf(y, z),
            hn::IfThenElseZero(hn::RebindMask(kBits, hn::And(zs >= all(first), zs <= all(last))),
                               bits));
    }
  }
}

void setCells(const CellTests<double>& tests, BrickRows& rows) {
  forEachSpan(tests, [&](int row, Bits bits) HWY_ATTR {
    hn::StoreU(hn::Or(hn::LoadU(kBits, &rows.rows[row]), bits), kBits, &rows.rows[row]);
  });
}

BrickCell* listCells(const CellTests<double>& tests, const BrickRows& among, BrickCell* cells) {
  // First the rows that have any, and then their cells four at a time: both spare branches.
  std::array<std::uint64_t, BrickRows::kCount + kLanes> rowBits;
  std::array<int, BrickRows::kCount + kLanes> rowNumbers;
  std::size_t rowCount = 0;
  forEachSpan(tests, [&](int row, Bits bits) HWY_ATTR {
    // By hand, since Highway 1.0.3's Compress copies a table on every call.
    std::array<std::uint64_t, kLanes> found;
    hn::StoreU(hn::And(hn::LoadU(kBits, &among.rows[row]), bits), kBits, found.data());
    for (int lane = 0; lane < kLanes; ++lane) {
      rowBits[rowCount] = found[lane];
      rowNumbers[rowCount] = row + lane;
      rowCount += found[lane] != 0 ? 1 : 0;
    }
  });
  for (std::size_t i = 0; i < rowCount; ++i) {
    std::uint64_t bits = rowBits[i];
    BrickCell* const end = cells + std::popcount(bits);
    for (; cells < end; cells += 4) {
      for (int k = 0; k < 4; ++k, bits &= bits - 1) {
        cells[k] = static_cast<BrickCell>(64 * rowNumbers[i] +
                                          __builtin_ctzll(bits | std::uint64_t{1} << 63));
      }
    }
    cells = end;
  }
  return cells;
}

void addCrossings(const RowTests<double>& tests, std::vector<Crossing>& crossings) {
  RowRanges ranges;
  forEachEdgeSpan<2, 1>(tests.edges, tests.box,
                        [&](int y, const Span& span) HWY_ATTR { ranges.store(y, span); });

  // Each Crossing is put together as one 64-bit word.
  static_assert(sizeof(Crossing) == 8 && offsetof(Crossing, row) == 4);
  std::array<std::uint64_t, BrickRows::kCount + kLanes> words;
  std::size_t count = 0;
  const Bits step = hn::Set(kBits, std::uint64_t{tests.enters ? 1U : 0xffffU} << 48);
  const Bound past(tests.past.constant, tests.past.x, tests.past.z);
  for (int y = tests.box.min.y; y <= tests.box.max.y; ++y) {
    const auto last = static_cast<int>(ranges.last[y]);
    for (auto z = static_cast<int>(ranges.first[y]); z <= last; z += kLanes) {
      const Reals zs = countFrom(z);
      const Reals x = all(tests.xBase) - past.quotient(past.valueAt(zs) + all(tests.past.y * y));
      const Bits row = hn::ShiftLeft<32>(toBits(zs + all(BrickRows::indexOf(y, 0))));
      const Bits word = hn::Or(hn::And(toBits(x), hn::Set(kBits, 0xffffffff)), hn::Or(row, step));
      hn::StoreU(word, kBits, &words[count]);
      count += static_cast<std::size_t>(std::min(kLanes, last - z + 1));
    }
  }
  const std::size_t before = crossings.size();
  crossings.resize(before + count);
  if (count > 0) std::memcpy(&crossings[before], words.data(), count * sizeof(Crossing));
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

void setCellsKernel(const CellTests<double>& tests, BrickRows& rows) {
  VOXPIPE_DISPATCH(setCells)(tests, rows);
}

BrickCell* listCellsKernel(const CellTests<double>& tests, const BrickRows& among,
                           BrickCell* cells) {
  return VOXPIPE_DISPATCH(listCells)(tests, among, cells);
}

void addCrossingsKernel(const RowTests<double>& tests, std::vector<Crossing>& crossings) {
  VOXPIPE_DISPATCH(addCrossings)(tests, crossings);
}

}  // namespace voxpipe
#endif
