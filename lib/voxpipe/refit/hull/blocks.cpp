#include "voxpipe/refit/hull/blocks.hpp"

#include <algorithm>
#include <numbers>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/surface/contour.hpp"
#include "voxpipe/surface/samples.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe::refit {
namespace {

/// By axis. The six along the axes, the eight to a cube's corners, and the rest spread evenly.
const std::array<std::array<float, Extremes::kCount>, 3>& directions() {
  static const auto all = [] {
    std::array<std::array<float, Extremes::kCount>, 3> table{};
    for (int i = 0; i < static_cast<int>(Extremes::kCount); ++i) {
      const double y = 1 - (2 * (i - 14) + 1.0) / (Extremes::kCount - 14);
      const double turn = i * std::numbers::pi * (3 - std::sqrt(5.0));
      const Vec3 direction = i < 6 ? toVec3(stepOf(i))
                             : i < 14
                                 ? toVec3(cornerOffset(i - 6)) - 0.5
                                 : Vec3(std::cos(turn), y / std::sqrt(1 - y * y), std::sin(turn));
      // Few bits, so that no other library's sine changes them.
      for (int axis = 0; axis < 3; ++axis) {
        table[axis][i] = static_cast<float>(std::round(glm::normalize(direction)[axis] * 64));
      }
    }
    return table;
  }();
  return all;
}

bool precedes(const Spot& a, const Spot& b) {
  return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z);
}

void dropRepeats(std::vector<Spot>& spots) {
  std::sort(spots.begin(), spots.end(), precedes);
  spots.erase(std::unique(spots.begin(), spots.end()), spots.end());
}

/// One brick's blocks. With a surface a block is the cubes between samples, and so shares its
/// outermost samples with the next.
class BrickCutter {
 public:
  BrickCutter(Coord corner, int side) : corner_(corner), side_(side), count_(kBrickSide / side) {
    blocks_.resize(static_cast<std::size_t>(count_) * count_ * count_);
  }

  void addCells(const Samples& cells, bool areSamples) {
    Box::cube({}, count_).forEach([&](Coord key) {
      Pending& block = at(key);
      const Box box = Box::cube(key * side_, side_ + (areSamples ? 1 : 0));
      Box{box.min, {box.min.x, box.max.y, box.max.z}}.forEach([&](Coord start) {
        const auto row = static_cast<std::uint32_t>(cells.row(start.y, start.z) >>
                                                    (start.x + Samples::kMargin)) &
                         ~(~0U << box.extent(0));
        if (row == 0) return;
        if (start.y < box.min.y + side_ && start.z < box.min.z + side_) {
          block.cells += std::popcount(row & ~(~0U << side_));
        }
        for (const int x :
             {std::countr_zero(row), (areSamples ? 31 : 32) - std::countl_zero(row)}) {
          for (int corner = 0; corner < (areSamples ? 1 : 4); ++corner) {
            add(block,
                toVec3(start + Coord{x, corner & 1, corner >> 1}) + (areSamples ? 0.5 : 0.0));
          }
        }
      });
      if (block.cells < side_ * side_ * side_ || areSamples) return;
      block.spots.clear();
      for (int corner = 0; corner < 8; ++corner) {
        add(block, toVec3(box.min + cornerOffset(corner) * side_));
      }
    });
  }

  void addContour(const Contour& contour) {
    for (const Corners& corners : contour.triangles) {
      glm::vec3 middle(0);
      for (const std::uint32_t corner : corners) middle += contour.vertices[corner].place / 3.0F;
      const glm::ivec3 key = glm::clamp(glm::ivec3(middle) / side_, 0, count_ - 1);
      for (const std::uint32_t corner : corners) {
        add(at({key.x, key.y, key.z}), Vec3(contour.vertices[corner].place) + 0.5);
      }
    }
  }

  std::vector<Block> finish() {
    std::vector<Block> made;
    Box::cube({}, count_).forEach([&](Coord key) {
      Pending& own = at(key);
      if (own.spots.empty()) return;
      throwIfCancelled();
      dropRepeats(own.spots);
      Block& block = made.emplace_back();
      block.key = (corner_ >> kBrickShift) * count_ + key;
      block.volume = own.cells * std::pow(kStepsPerCell, 3);
      block.spots = own.spots;
      for (const Spot& spot : block.spots) block.extremes.add(spot);
    });
    return made;
  }

 private:
  struct Pending {
    int cells = 0;
    std::vector<Spot> spots;
  };

  Pending& at(Coord key) { return blocks_[(key.z * count_ + key.y) * count_ + key.x]; }
  void add(Pending& block, const Vec3& place) const {
    block.spots.emplace_back(glm::floor((toVec3(corner_) + place) * double{kStepsPerCell} + 0.5));
  }

  Coord corner_;
  int side_;
  int count_;
  std::vector<Pending> blocks_;
};

}  // namespace

void Extremes::add(const Spot& spot) {
  const auto& [x, y, z] = directions();
  const glm::vec3 at(spot);
  std::array<float, kCount> own;
  for (std::size_t i = 0; i < kCount; ++i) own[i] = x[i] * at.x + y[i] * at.y + z[i] * at.z;
  for (std::size_t i = 0; i < kCount; ++i) {
    if (own[i] <= reaches[i]) continue;
    reaches[i] = own[i];
    spots[i] = spot;
  }
}

void Extremes::add(const Extremes& other) {
  for (std::size_t i = 0; i < kCount; ++i) {
    if (other.reaches[i] <= reaches[i]) continue;
    reaches[i] = other.reaches[i];
    spots[i] = other.spots[i];
  }
}

std::vector<Spot> Extremes::distinct() const {
  std::vector<Spot> all;
  for (const Spot& spot : spots) {
    if (std::ranges::find(all, spot) == all.end()) all.push_back(spot);
  }
  return all;
}

std::vector<Block> cutIntoBlocks(const Tree& tree, Coord corner) {
  constexpr int kMostBlocksAcross = 44;
  const Box bounds = boundsOf(tree);
  int side = 1;
  while (std::max({bounds.extent(0), bounds.extent(1), bounds.extent(2)}) >
         std::int64_t{side} * kMostBlocksAcross) {
    side *= 2;
  }
  const bool hasSurface = tree.info().channels.has(Channel::kSurface);

  std::vector<Block> blocks;
  RegionWindow window(streamOf(tree), kAdjacentRegions);
  while (const std::optional<Coord> key = window.advance()) {
    const SurfaceAround surface(tree, *key);
    const Neighbourhood<Region> cells = hasSurface ? surface.inside() : regionsAround(tree, *key);
    std::vector<int> slots;
    (cells.centre().mask() | surface.bricksWithCubes()).forEach([&](int slot) {
      slots.push_back(slot);
    });
    std::vector<std::vector<Block>> made(slots.size());
    parallelFor(slots.size(), [&](std::size_t i) {
      const Coord brick = *key * 8 + slotCoord(slots[i]);
      BrickCutter cutter((brick << kBrickShift) - corner, side);
      Samples& samples = threadScratch<Samples>();
      samples.load(cells.around(slots[i]));
      cutter.addCells(samples, hasSurface);
      throwIfCancelled();
      if (hasSurface) cutter.addContour(contourBrick(surface, brick, {0.06}));
      made[i] = cutter.finish();
    });
    for (std::vector<Block>& some : made) std::ranges::move(some, std::back_inserter(blocks));
  }
  return blocks;
}

}  // namespace voxpipe::refit
