// The winding number w of the open mesh is that of the capped mesh, known for every cell, less the
// field of the caps. w jumps only at the mesh and the field only at the caps. So a cube that one of
// the two misses can be interpolated from its corners; any other is halved, until it is all
// corners.

#include "voxpipe/voxelize/inside/open_fill.hpp"

#include <algorithm>
#include <cmath>

namespace voxpipe {
namespace {

/// Up to this side, interpolating follows the field closely enough.
constexpr int kLargestInterpolated = 8;

std::uint64_t rowBits(int first, int count) { return ~std::uint64_t{0} >> (64 - count) << first; }

class OpenFill {
 public:
  OpenFill(const CapField& field, const WindingSweep& sweep, const BrickRows& surface, Coord corner,
           const Box& bounds, BrickRows& inside)
      : field_(field),
        sweep_(sweep),
        surface_(surface),
        corner_(corner),
        bounds_(bounds & Box::cube(corner, kBrickSide)),
        inside_(inside) {}

  void run() {
    inside_ = sweep_.inside();
    settle({}, kBrickSide);
    const Box kept{bounds_.min - corner_, bounds_.max - corner_};
    for (int y = 0; y < kBrickSide; ++y) {
      for (int z = 0; z < kBrickSide; ++z) {
        inside_.row(y, z) &= !bounds_.empty() && kept.contains({kept.min.x, y, z})
                                 ? rowBits(kept.min.x, kept.max.x - kept.min.x + 1)
                                 : 0;
      }
    }
  }

 private:
  void settle(Coord first, int side) {
    if ((Box::cube(corner_ + first, side) & bounds_).empty()) return;
    if (side == 2) return interpolate(first, side, field_.at(corner_ + first, side), true);
    const CapField::Nearness near = field_.nearness(corner_ + first, side);
    if (!near.hasRim && settleWhole(first, side, near.hasCap)) return;
    for (int half = 0; half < 8; ++half) settle(first + cornerOffset(half) * (side / 2), side / 2);
  }

  bool settleWhole(Coord first, int side, bool hasCap) {
    const bool hasSurface = meetsSurface(first, side);
    if (hasCap && hasSurface) return false;
    CornerValues values = field_.at(corner_ + first, side);
    if (!hasCap) {
      const auto [low, high] = likelyRange(values);
      if (low > -0.5 && high < 0.5) return true;
    }
    if (!hasSurface) {
      for (int i = 0; i < 8; ++i) values[i] -= cappedAt(first + cornerOffset(i) * (side - 1));
      const auto [low, high] = likelyRange(values);
      const bool isAllOutside = low > -0.5 && high < 0.5;
      if (isAllOutside || low > field_.threshold() || high < -field_.threshold()) {
        setRows(first, side, [&](int, int) { return isAllOutside ? 0 : rowBits(first.x, side); });
        return true;
      }
    }
    const auto [low, high] = std::ranges::minmax(values);
    if (side > kLargestInterpolated || high - low > 0.25) return false;
    interpolate(first, side, values, hasSurface);
    return true;
  }

  /// `values` are of the caps' field if `isCapField`, and of -w otherwise.
  void interpolate(Coord first, int side, const CornerValues& values, bool isCapField) {
    const double step = 1.0 / (side - 1);
    const auto mix = [&](double a, double b, int i) { return a + (b - a) * (i * step); };
    setRows(first, side, [&](int y, int z) {
      const auto atEnd = [&](int x) {
        return mix(mix(values[x], values[x + 2], y), mix(values[x + 4], values[x + 6], y), z);
      };
      const double from = atEnd(0);
      const double to = atEnd(1);
      std::uint64_t bits = 0;
      for (int x = 0; x < side; ++x) {
        const double capped = isCapField ? cappedAt(first + Coord{x, y, z}) : 0;
        bits |= std::uint64_t{std::abs(capped - mix(from, to, x)) >= field_.threshold()} << x;
      }
      return bits << first.x;
    });
  }

  template <class BitsAt>
  void setRows(Coord first, int side, BitsAt&& bitsAt) {
    for (int y = 0; y < side; ++y) {
      for (int z = 0; z < side; ++z) {
        std::uint64_t& row = inside_.row(first.y + y, first.z + z);
        row = (row & ~rowBits(first.x, side)) | bitsAt(y, z);
      }
    }
  }

  bool meetsSurface(Coord first, int side) const {
    std::uint64_t bits = 0;
    for (int y = 0; y < side; ++y) {
      for (int z = 0; z < side; ++z) bits |= surface_.row(first.y + y, first.z + z);
    }
    return (bits & rowBits(first.x, side)) != 0;
  }

  int cappedAt(Coord cell) {
    if (slices_ == nullptr) {
      thread_local std::vector<WindingSweep::Windings> slices;
      sweep_.listWindings(slices);
      slices_ = slices.data();
    }
    return slices_[cell.x][BrickRows::indexOf(cell.y, cell.z)];
  }

  const CapField& field_;
  const WindingSweep& sweep_;
  const BrickRows& surface_;
  Coord corner_;
  Box bounds_;
  BrickRows& inside_;
  const WindingSweep::Windings* slices_ = nullptr;
};

}  // namespace

void fillOpenBrick(const CapField& field, const WindingSweep& sweep, const BrickRows& surface,
                   Coord corner, const Box& bounds, BrickRows& inside) {
  OpenFill(field, sweep, surface, corner, bounds, inside).run();
}

}  // namespace voxpipe
