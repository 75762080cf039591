// The air is the union of all the balls that can roll in from afar without touching the mesh, and
// the wrap is the rest. That is a morphological closing. Each ball is made as large as its place
// allows, so the balls trace the exposed surface to a small part of a cell.
//
// All lengths here are in the wrap's cells, and sample (i, j, k) is the point (i, j, k).

#include "voxpipe/refit/wrap.hpp"

#include <cmath>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/surface/lattice.hpp"

namespace voxpipe::refit {
namespace {

/// Samples of air around the mesh's bounds. The outermost are never changed.
constexpr int kAirMargin = 7;
/// Depths are kept to this far on either side of the surface, which covers every crossed edge.
constexpr float kMostDepth = 1.25F;
/// A sample this deep shows that the solid around it is thick.
constexpr float kCoreDepth = 0.7F;
/// What is thin grows by this much on each side. From 0.5 on, a sheet has a sample on every edge
/// that crosses it.
constexpr float kSheetGrowth = 0.75F;

using Flags = std::vector<std::uint8_t>;
constexpr std::uint8_t kSet = 255;

/// A box of samples, x fastest.
struct Block {
  Coord sides;

  std::size_t count() const { return strideOf(2) * sides.z; }
  std::size_t strideOf(int axis) const {
    return axis == 0 ? 1 : static_cast<std::size_t>(sides.x) * (axis == 1 ? 1 : sides.y);
  }
  std::size_t indexOf(Coord at) const { return at.x + strideOf(1) * at.y + strideOf(2) * at.z; }
  Box all() const { return {{}, sides - Coord::all(1)}; }

  /// Replaces each flag by `combine(before, own, after)`, along each axis in turn. The rows run on
  /// into each other, which does no harm while their ends are all alike.
  template <class Combine>
  void filter(Flags& flags, Combine&& combine) const {
    Flags result = flags;
    for (int axis = 0; axis < 3; ++axis) {
      const std::size_t stride = strideOf(axis);
      parallelForRanges(count() - 2 * stride, 1 << 18, [&](std::size_t begin, std::size_t end) {
        const std::uint8_t* const from = flags.data();
        std::uint8_t* const to = result.data() + stride;
        for (std::size_t i = begin; i < end; ++i) {
          to[i] = combine(from[i], from[i + stride], from[i + 2 * stride]);
        }
      });
      flags.swap(result);
    }
  }

  /// Also sets the 26 neighbours of each set sample.
  void grow(Flags& flags) const {
    filter(flags, [](std::uint8_t a, std::uint8_t b, std::uint8_t c) -> std::uint8_t {
      return a | b | c;
    });
  }
};

struct AirBall {
  Coord centre;
  float radius;
};

class Wrapper {
 public:
  Wrapper(const MeshIndex& mesh, double resolution) : mesh_(mesh) {
    const auto [low, high] = mesh.mesh().bounds();
    const Vec3 sides = high - low;
    cellSize_ = std::max({sides.x, sides.y, sides.z}) / resolution;
    // The mesh's low faces then lie half way between two layers of samples.
    firstSample_ = low - (kAirMargin + 0.5) * cellSize_;
    for (int axis = 0; axis < 3; ++axis) {
      block_.sides[axis] = static_cast<int>(sides[axis] / cellSize_) + 2 * kAirMargin + 3;
    }
  }

  Tree run(const Grid& grid) {
    const Flags air = floodAir(findBlocked());
    findHeights(air, findBalls(air));
    thickenSheets();
    Tree tree(
        {{grid.size * cellSize_, grid.toWorld(firstSample_ - cellSize_ / 2)}, {Channel::kSurface}});
    Box{{}, block_.all().max >> kRegionShift}.forEach([&](Coord key) {
      const Mask slots = Mask::of(Box{-key * 8, (block_.all().max >> kBrickShift) - key * 8});
      tree.setRegion(key, withSurface({}, makeSurface({}, slots, [&](int slot) {
                                        return surfaceOfBrick((key * 8 + slotCoord(slot))
                                                              << kBrickShift);
                                      })));
    });
    return tree;
  }

 private:
  /// The samples at which no ball can have its centre: those nearest to the mesh, and their
  /// neighbours.
  Flags findBlocked() const {
    // With points this far apart, no sample between them is missed by all their neighbours.
    constexpr double kSpacing = 0.7;
    Flags blocked(block_.count());
    const TriangleMesh& mesh = mesh_.mesh();
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      throwIfCancelledAt(i);
      TriangleCorners corners = mesh.cornersOf(i);
      for (Vec3& corner : corners) corner = (corner - firstSample_) / cellSize_ + 0.5;
      // The points lie on lines that fan out from the corner opposite the shortest side.
      const std::array opposite{glm::distance(corners[1], corners[2]),
                                glm::distance(corners[2], corners[0]),
                                glm::distance(corners[0], corners[1])};
      const auto tip = std::ranges::min_element(opposite) - opposite.begin();
      const int lines = static_cast<int>(opposite[tip] / kSpacing) + 1;
      const int steps = static_cast<int>(longestSide(corners) / kSpacing) + 1;
      for (int line = 0; line <= lines; ++line) {
        const Vec3 end =
            glm::mix(corners[(tip + 1) % 3], corners[(tip + 2) % 3], 1.0 * line / lines);
        for (int step = 0; step <= steps; ++step) {
          const glm::ivec3 sample(glm::mix(corners[tip], end, 1.0 * step / steps));
          blocked[block_.indexOf({sample.x, sample.y, sample.z})] = kSet;
        }
      }
    }
    block_.grow(blocked);
    return blocked;
  }

  /// The samples that can be reached from the block's first one, run by run along x.
  Flags floodAir(Flags closed) const {
    const std::size_t count = block_.count();
    Flags air(count);
    std::vector<std::size_t> seeds{0};
    for (std::size_t step = 0; !seeds.empty(); ++step) {
      throwIfCancelledAt(step);
      std::size_t first = seeds.back();
      seeds.pop_back();
      if (closed[first] != 0) continue;
      std::size_t end = first;
      while (first > 0 && closed[first - 1] == 0) --first;
      while (end < count && closed[end] == 0) ++end;
      std::fill(&closed[first], &closed[first] + (end - first), kSet);
      std::fill(&air[first], &air[first] + (end - first), kSet);
      for (const std::size_t stride : {block_.strideOf(1), block_.strideOf(2)}) {
        addSeeds(closed, first + stride, std::min(end + stride, count), seeds);
        addSeeds(closed, std::max(first, stride) - stride, std::max(end, stride) - stride, seeds);
      }
    }
    return air;
  }

  /// Appends the first sample of each open run from `first` up to `end`.
  static void addSeeds(const Flags& closed, std::size_t first, std::size_t end,
                       std::vector<std::size_t>& seeds) {
    for (std::size_t i = first; i < end; ++i) {
      if (closed[i] == 0 && (i == first || closed[i - 1] != 0)) seeds.push_back(i);
    }
  }

  /// The balls at the air's border, in the order of z. All others lie within those.
  std::vector<AirBall> findBalls(const Flags& air) const {
    std::vector<AirBall> balls;
    std::vector<Vec3> centres;
    const std::size_t row = block_.strideOf(1);
    const std::size_t layer = block_.strideOf(2);
    for (std::size_t i = layer; i + layer < air.size(); ++i) {
      throwIfCancelledAt(i);
      if (air[i] == 0 || (air[i - 1] & air[i + 1] & air[i - row] & air[i + row] & air[i - layer] &
                          air[i + layer]) != 0) {
        continue;
      }
      const Coord centre{static_cast<int>(i % row), static_cast<int>(i % layer / row),
                         static_cast<int>(i / layer)};
      balls.push_back({centre, 0});
      centres.push_back(firstSample_ + toVec3(centre) * cellSize_);
    }
    const std::vector<MeshIndex::Nearest> nearest = mesh_.findAll(centres);
    for (std::size_t i = 0; i < balls.size(); ++i) {
      balls[i].radius = static_cast<float>(glm::distance(centres[i], nearest[i].place) / cellSize_);
    }
    return balls;
  }

  void findHeights(const Flags& air, const std::vector<AirBall>& balls) {
    // A ball at the border has the mesh within a cell of a blocked sample's neighbour.
    constexpr int kMostReach = 6;
    heights_.resize(air.size());
    parallelFor(static_cast<std::size_t>(block_.sides.z), [&](std::size_t layer) {
      const auto z = static_cast<int>(layer);
      for (std::size_t i = block_.indexOf({0, 0, z}); i < block_.indexOf({0, 0, z + 1}); ++i) {
        heights_[i] = air[i] != 0 ? kMostDepth : -kMostDepth;
      }
      const auto zOf = [](const AirBall& ball) { return ball.centre.z; };
      for (auto ball = std::ranges::lower_bound(balls, z - kMostReach, {}, zOf);
           ball != balls.end() && ball->centre.z <= z + kMostReach; ++ball) {
        carve(*ball, z);
      }
    });
  }

  /// Raises the heights of one layer to those within the ball.
  void carve(const AirBall& ball, int z) {
    const float reach = ball.radius + kMostDepth;
    const auto squared = [](int steps) { return static_cast<float>(steps * steps); };
    const float acrossZ = squared(z - ball.centre.z);
    if (acrossZ >= reach * reach) return;
    const auto most = static_cast<int>(std::sqrt(reach * reach - acrossZ));
    const Box near =
        Box{ball.centre - Coord::all(most), ball.centre + Coord::all(most)} & block_.all();
    for (int y = near.min.y; y <= near.max.y; ++y) {
      float* const row = &heights_[block_.indexOf({0, y, z})];
      const float across = acrossZ + squared(y - ball.centre.y);
      for (int x = near.min.x; x <= near.max.x; ++x) {
        row[x] = std::max(row[x], ball.radius - std::sqrt(across + squared(x - ball.centre.x)));
      }
    }
  }

  /// Lowers the heights around the places where the balls of two sides all but meet.
  void thickenSheets() {
    Flags thin(heights_.size());
    std::ranges::transform(heights_, thin.begin(),
                           [](float height) { return height < -kCoreDepth ? kSet : 0; });
    block_.grow(thin);
    block_.grow(thin);
    std::ranges::transform(heights_, thin, thin.begin(), [](float height, std::uint8_t isNearCore) {
      return height < 0.5F && isNearCore == 0 ? kSet : 0;
    });
    // The growth reaches back to the core, and fades there.
    block_.grow(thin);
    block_.grow(thin);
    block_.filter(
        thin, [](int a, int b, int c) { return static_cast<std::uint8_t>((a + 2 * b + c) / 4); });
    for (std::size_t i = 0; i < thin.size(); ++i) {
      heights_[i] -= kSheetGrowth / kSet * static_cast<float>(thin[i]);
    }
  }

  /// The points get no normals, since those of the balls would make every bump a crease.
  BrickSurface surfaceOfBrick(Coord corner) const {
    Lattice& lattice = threadScratch<Lattice>();
    lattice.inside.clear();
    lattice.points.clear();
    const Box withEdges{{}, block_.sides - Coord::all(2) - corner};
    (kBrickSamples & withEdges).forEach([&](Coord sample) {
      const std::size_t index = block_.indexOf(corner + sample);
      const float own = heights_[index];
      if (own < 0) lattice.inside.set(sample);
      for (int axis = 0; axis < 3; ++axis) {
        const float next = heights_[index + block_.strideOf(axis)];
        if ((own < 0) == (next < 0)) continue;
        const auto step = static_cast<int>(own / (own - next) * kEdgeSteps);
        lattice.points.emplace_back(sample, axis, std::clamp(step, 1, kEdgeSteps - 1), 0);
      }
    });
    return lattice.store();
  }

  const MeshIndex& mesh_;
  // These two are in the mesh's space.
  double cellSize_ = 1;
  Vec3 firstSample_{0};
  Block block_{};
  /// For each sample, how far it is above the wrap's surface; negative inside.
  std::vector<float> heights_;
};

}  // namespace

Tree wrap(const MeshIndex& mesh, const Grid& grid, double resolution) {
  return Wrapper(mesh, resolution).run(grid);
}

}  // namespace voxpipe::refit
