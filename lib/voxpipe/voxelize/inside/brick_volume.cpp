#include "voxpipe/voxelize/inside/brick_volume.hpp"

#include <algorithm>
#include <memory>

#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// Each bit of the middle word, or any of those from `low` to `high` places away.
std::uint64_t spreadAlong(const std::array<std::uint64_t, 3>& words, int low, int high) {
  __extension__ using Wide = unsigned __int128;
  Wide fromBelow = Wide{words[1]} << 64 | words[0];
  Wide fromAbove = Wide{words[2]} << 64 | words[1];
  for (int done = 0, step = 0; done < -low; done += step) {
    fromBelow |= fromBelow << (step = std::min(done + 1, -low - done));
  }
  for (int done = 0, step = 0; done < high; done += step) {
    fromAbove |= fromAbove >> (step = std::min(done + 1, high - done));
  }
  return static_cast<std::uint64_t>(fromBelow >> 64) | static_cast<std::uint64_t>(fromAbove);
}

/// Dilates the middle one of three bricks along an axis; with `flip` all ones, erodes it.
void spread(const std::array<BrickRows, 3>& bricks, int axis, int low, int high, std::uint64_t flip,
            BrickRows& result) {
  if (axis == 0) {
    for (int row = 0; row < BrickRows::kCount; ++row) {
      const std::array words{bricks[0].rows[row] ^ flip, bricks[1].rows[row] ^ flip,
                             bricks[2].rows[row] ^ flip};
      result.rows[row] = spreadAlong(words, low, high) ^ flip;
    }
    return;
  }
  std::array<std::uint64_t, 3 * kBrickSide> line;
  const int width = high - low + 1;
  for (int across = 0; across < kBrickSide; ++across) {
    const auto rowAt = [&](int along) {
      return axis == 1 ? BrickRows::indexOf(along, across) : BrickRows::indexOf(across, along);
    };
    for (int i = 0; i < kBrickSide + width - 1; ++i) {
      const int place = kBrickSide + low + i;
      line[i] = bricks[place / kBrickSide].rows[rowAt(place % kBrickSide)] ^ flip;
    }
    for (int done = 1, step = 0; done < width; done += step) {
      step = std::min(done, width - done);
      for (int i = 0; i < kBrickSide + width - done - step; ++i) line[i] |= line[i + step];
    }
    for (int i = 0; i < kBrickSide; ++i) result.rows[rowAt(i)] = line[i] ^ flip;
  }
}

/// What is left of the runs beside the listed bricks.
std::vector<BrickVolume::Run> without(const std::vector<BrickVolume::Run>& runs,
                                      const std::map<std::int32_t, BrickRef>& bricks) {
  std::vector<BrickVolume::Run> left;
  for (BrickVolume::Run run : runs) {
    for (auto at = bricks.lower_bound(run.first); at != bricks.end() && at->first <= run.last;
         ++at) {
      if (at->first > run.first) left.push_back({run.first, at->first - 1});
      run.first = at->first + 1;
    }
    if (run.first <= run.last) left.push_back(run);
  }
  return left;
}

BrickVolume morph(const BrickVolume& volume, int axis, int low, int high, bool erodes) {
  // Only a listed brick can change its neighbours: a full run never touches an unlisted gap.
  std::vector<Coord> keys = volume.listedKeys();
  for (const Coord key : volume.listedKeys()) {
    for (const int step : {low < 0 ? 1 : 0, high > 0 ? -1 : 0}) {
      const Coord next = key + Coord::along(axis, step);
      if (!erodes || volume.column(next).isFullAt(next.x)) keys.push_back(next);
    }
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());

  std::vector<BrickRef> bricks(keys.size());
  parallelFor(keys.size(), [&](std::size_t i) {
    thread_local const auto rows =
        std::make_unique<std::pair<std::array<BrickRows, 3>, BrickRows>>();
    auto& [sources, result] = *rows;
    for (int step = low < 0 ? -1 : 0; step <= (high > 0 ? 1 : 0); ++step) {
      volume.load(keys[i] + Coord::along(axis, step), sources[step + 1]);
    }
    spread(sources, axis, low, high, erodes ? kFullRow : 0, result);
    bricks[i] = BrickVolume::pack(result);
  });

  BrickVolume result;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (bricks[i] || erodes) result.list(keys[i], std::move(bricks[i]));
  }
  for (const auto& [key, column] : volume.columns) {
    if (column.full.empty()) continue;
    result.columns[key].full = without(column.full, result.columns[key].bricks);
  }
  return result;
}

BrickVolume morphAll(BrickVolume volume, int low, int high, bool erodes) {
  for (int axis = 0; axis < 3 && low < high; ++axis) {
    volume = morph(volume, axis, low, high, erodes);
  }
  return volume;
}

}  // namespace

bool BrickVolume::Column::isFullAt(std::int32_t x) const {
  const auto run = std::ranges::lower_bound(full, x, {}, &Run::last);
  return run != full.end() && run->first <= x;
}

BrickRef BrickVolume::pack(const BrickRows& rows) {
  thread_local const auto leaves = std::make_unique<LeafMasks>();
  leaves->load(rows);
  return leaves->toBrick({});
}

const BrickVolume::Column& BrickVolume::column(Coord brick) const {
  static const Column none;
  const auto found = columns.find(columnOf(brick));
  return found != columns.end() ? found->second : none;
}

void BrickVolume::load(Coord brick, BrickRows& rows) const {
  const Column& own = column(brick);
  if (const auto found = own.bricks.find(brick.x); found != own.bricks.end() && found->second) {
    rows.load(Slot<Brick>(found->second.get()));
  } else {
    std::fill_n(rows.rows.begin(), BrickRows::kCount, own.isFullAt(brick.x) ? kFullRow : 0);
  }
}

std::vector<Coord> BrickVolume::listedKeys() const {
  std::vector<Coord> keys;
  for (const auto& [key, own] : columns) {
    for (const auto& entry : own.bricks) keys.push_back({entry.first, key.y, key.z});
  }
  return keys;
}

double BrickVolume::cellCount() const {
  double count = 0;
  for (const auto& [key, own] : columns) {
    for (const Run& run : own.full) count += (run.last - run.first + 1.0) * kSlotCount * kSlotCount;
    for (const auto& [x, brick] : own.bricks) {
      if (!brick) continue;
      count += brick->tileMask().count() * kSlotCount;
      for (const LeafRef& leaf : brick->children()) count += leaf->mask().count();
    }
  }
  return count;
}

BrickVolume dilated(BrickVolume volume, int low, int high) {
  return morphAll(std::move(volume), low, high, false);
}

BrickVolume eroded(BrickVolume volume, int low, int high) {
  return morphAll(std::move(volume), low, high, true);
}

}  // namespace voxpipe
