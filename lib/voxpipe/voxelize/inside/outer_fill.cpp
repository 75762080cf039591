// The cube is shrunk to its lowest cell and the surface grown to match, so that air is a plain
// flood. It fills each listed brick row by row, and each gap between the bricks of a column at
// once.

#include "voxpipe/voxelize/inside/outer_fill.hpp"

#include <algorithm>
#include <memory>
#include <set>

#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// The cells on one side of a brick: a word for each y and a bit for each z on an x side, else
/// rows.
using Side = std::array<std::uint64_t, kBrickSide>;
using Sides = std::array<Side, kDirectionCount>;

int rowOnSide(int direction, int i) {
  const int level = direction % 2 * (kBrickSide - 1);
  return direction / 2 == 1 ? BrickRows::indexOf(level, i) : BrickRows::indexOf(i, level);
}

/// The runs of `free` bits that hold a bit of `seeds`.
std::uint64_t floodRow(std::uint64_t seeds, std::uint64_t free) {
  seeds &= free;
  seeds |= ((free + seeds) ^ free) & free;
  for (int step = 1; step < 64; step *= 2) {
    seeds |= seeds >> step & free;
    free &= free >> step;
  }
  return seeds;
}

/// Spreads air to the rows in turn, from the first or the last. Returns whether any changed.
bool floodRows(const BrickRows& walls, BrickRows& air, int way) {
  bool hasChanged = false;
  const int start = way > 0 ? 0 : kBrickSide - 1;
  for (int i = 0; i < kBrickSide; ++i) {
    for (int j = 0; j < kBrickSide; ++j) {
      const int y = start + way * i;
      const int z = start + way * j;
      const std::uint64_t free = ~walls.row(y, z);
      const std::uint64_t beside =
          (i > 0 ? air.row(y - way, z) : 0) | (j > 0 ? air.row(y, z - way) : 0);
      if ((beside & free & ~air.row(y, z)) == 0) continue;
      air.row(y, z) |= floodRow(beside, free);
      hasChanged = true;
    }
  }
  return hasChanged;
}

class Flood {
 public:
  explicit Flood(const BrickVolume& walls) : walls_(walls) {
    for (const auto& [key, column] : walls.columns) {
      std::optional<std::int32_t> last;
      for (const auto& entry : column.bricks) {
        if (last && *last + 1 < entry.first) dryGaps_[{entry.first - 1, key.y, key.z}] = *last + 1;
        last = entry.first;
        airOnSides_[{entry.first, key.y, key.z}] = {};
      }
    }
  }

  BrickVolume run() && {
    for (const auto& [last, first] : std::map(dryGaps_)) {
      if (touchesAir(last, first)) wet(last);
    }
    for (const auto& entry : airOnSides_) pending_.insert(entry.first);
    while (!pending_.empty()) {
      const std::vector<Coord> keys(pending_.begin(), pending_.end());
      pending_.clear();
      std::vector<Sides> found(keys.size());
      std::vector<BrickRef> dry(keys.size());
      parallelFor(keys.size(), [&](std::size_t i) { dry[i] = floodBrick(keys[i], found[i]); });
      for (std::size_t i = 0; i < keys.size(); ++i) {
        result_.list(keys[i], std::move(dry[i]));
        passOn(keys[i], found[i]);
      }
    }
    for (const auto& [last, first] : dryGaps_) {
      result_.columns[BrickVolume::columnOf(last)].full.push_back({first, last.x});
    }
    return std::move(result_);
  }

 private:
  /// By the key of a gap's last brick, the x of its first.
  using Gaps = std::map<Coord, std::int32_t>;

  Gaps::const_iterator dryGapAt(Coord key) const {
    const auto gap = dryGaps_.lower_bound(key);
    const bool holdsIt = gap != dryGaps_.end() && gap->first.y == key.y && gap->first.z == key.z &&
                         gap->second <= key.x;
    return holdsIt ? gap : dryGaps_.end();
  }

  /// Whether a column beside the gap has unlisted bricks there that lie in no dry gap.
  bool touchesAir(Coord last, std::int32_t first) const {
    for (int direction = 2; direction < kDirectionCount; ++direction) {
      for (Coord key = Coord{first, last.y, last.z} + stepOf(direction); key.x <= last.x; ++key.x) {
        if (airOnSides_.contains(key)) continue;
        const auto gap = dryGapAt(key);
        if (gap == dryGaps_.end()) return true;
        key.x = gap->first.x;
      }
    }
    return false;
  }

  /// Lets air into the dry gap at this key, if there is one, and from there into all beside it.
  void wet(Coord start) {
    for (std::vector<Coord> reached{start}; !reached.empty();) {
      const auto gap = dryGapAt(reached.back());
      reached.pop_back();
      if (gap == dryGaps_.end()) continue;
      const auto [last, first] = *gap;
      dryGaps_.erase(gap);
      pending_.insert({{first - 1, last.y, last.z}, last + stepOf(1)});
      for (int direction = 2; direction < kDirectionCount; ++direction) {
        for (Coord key = Coord{first, last.y, last.z} + stepOf(direction); key.x <= last.x;
             ++key.x) {
          if (airOnSides_.contains(key)) {
            pending_.insert(key);
          } else if (const auto next = dryGapAt(key); next != dryGaps_.end()) {
            reached.push_back(key);
            key.x = next->first.x;
          } else {
            const auto& bricks = walls_.column(key).bricks;
            const auto listed = bricks.lower_bound(key.x);
            key.x = listed == bricks.end() ? last.x : listed->first - 1;
          }
        }
      }
    }
  }

  Side airBeyond(Coord key, int direction) const {
    const Coord next = key + stepOf(direction);
    if (const auto brick = airOnSides_.find(next); brick != airOnSides_.end()) {
      return brick->second[direction ^ 1];
    }
    Side side;
    side.fill(dryGapAt(next) == dryGaps_.end() ? kFullRow : 0);
    return side;
  }

  /// Returns the cells that stay dry.
  BrickRef floodBrick(Coord key, Sides& sides) const {
    thread_local const auto rows = std::make_unique<std::array<BrickRows, 2>>();
    auto& [walls, air] = *rows;
    walls_.load(key, walls);
    air.clear();
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Side side = airBeyond(key, direction);
      for (int i = 0; i < kBrickSide; ++i) {
        if (direction >= 2) air.rows[rowOnSide(direction, i)] |= side[i];
        forEachBit(direction < 2 ? side[i] : 0,
                   [&, &air = air](int z) { air.row(i, z) |= std::uint64_t{1} << 63 * direction; });
      }
    }
    for (int row = 0; row < BrickRows::kCount; ++row) {
      air.rows[row] = floodRow(air.rows[row], ~walls.rows[row]);
    }
    for (int way = 1, calm = 0; calm < 2; way = -way) {
      calm = floodRows(walls, air, way) ? 1 : calm + 1;
    }

    for (int direction = 0; direction < kDirectionCount; ++direction) {
      for (int i = 0; i < kBrickSide; ++i) {
        std::uint64_t& word = sides[direction][i];
        word = direction >= 2 ? air.rows[rowOnSide(direction, i)] : 0;
        for (int z = 0; z < kBrickSide && direction < 2; ++z) {
          word |= (air.row(i, z) >> 63 * direction & 1) << z;
        }
      }
    }
    for (int row = 0; row < BrickRows::kCount; ++row) air.rows[row] = ~air.rows[row];
    return BrickVolume::pack(air);
  }

  void passOn(Coord key, const Sides& sides) {
    Sides& known = airOnSides_.at(key);
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      if (sides[direction] == known[direction]) continue;
      const Coord next = key + stepOf(direction);
      if (const auto brick = airOnSides_.find(next); brick == airOnSides_.end()) {
        wet(next);
      } else if (brick->second[direction ^ 1] != sides[direction]) {
        pending_.insert(next);
      }
    }
    known = sides;
  }

  const BrickVolume& walls_;
  std::map<Coord, Sides> airOnSides_;  // For each listed brick.
  Gaps dryGaps_;
  std::set<Coord> pending_;
  BrickVolume result_;
};

}  // namespace

BrickVolume fillOuter(BrickVolume surface, int close) {
  BrickVolume dry = Flood(dilated(std::move(surface), 0, close)).run();
  return eroded(std::move(dry), -close, 0);
}

}  // namespace voxpipe
