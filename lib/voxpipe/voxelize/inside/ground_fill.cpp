#include "voxpipe/voxelize/inside/ground_fill.hpp"

#include <algorithm>
#include <memory>

#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

/// The bricks of one upright stack, from the one with this key down to the floor.
std::vector<BrickRef> fillStack(const BrickVolume& surface, Coord top, std::int32_t floor) {
  thread_local const auto rows = std::make_unique<BrickRows>();
  std::array<std::uint64_t, kBrickSide> shadow{};
  std::vector<BrickRef> stack;
  bool wasEmpty = false;
  for (Coord key = top; key.y >= floor >> kBrickShift; --key.y) {
    const bool isEmpty =
        !surface.column(key).bricks.contains(key.x) && key.y > floor >> kBrickShift;
    if (std::exchange(wasEmpty, isEmpty) && isEmpty) {
      stack.push_back(stack.back());
      continue;
    }
    surface.load(key, *rows);
    for (int y = kBrickSide - 1; y >= 0; --y) {
      const std::uint64_t kept = key.y * kBrickSide + y >= floor ? kFullRow : 0;
      for (int z = 0; z < kBrickSide; ++z) rows->row(y, z) = (shadow[z] |= rows->row(y, z)) & kept;
    }
    stack.push_back(BrickVolume::pack(*rows));
  }
  return stack;
}

}  // namespace

BrickVolume fillGround(const BrickVolume& surface, std::int32_t floor) {
  std::map<Coord, std::int32_t> heights;
  for (const Coord key : surface.listedKeys()) heights[{key.x, 0, key.z}] = key.y;
  std::vector<Coord> tops;
  tops.reserve(heights.size());
  for (const auto& [key, y] : heights) tops.push_back({key.x, y, key.z});

  std::vector<std::vector<BrickRef>> stacks(tops.size());
  parallelFor(tops.size(), [&](std::size_t i) { stacks[i] = fillStack(surface, tops[i], floor); });

  BrickVolume ground;
  for (std::size_t i = 0; i < tops.size(); ++i) {
    Coord key = tops[i];
    for (BrickRef& brick : stacks[i]) {
      std::vector<BrickVolume::Run>& full = ground.columns[BrickVolume::columnOf(key)].full;
      if (!brick || !brick->asTile()) {
        ground.list(key, std::move(brick));
      } else if (!full.empty() && full.back().last == key.x - 1) {
        full.back().last = key.x;
      } else {
        full.push_back({key.x, key.x});
      }
      --key.y;
    }
  }
  return ground;
}

}  // namespace voxpipe
