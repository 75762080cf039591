#include "voxpipe/meshing/blocks/outlines.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/meshing/common/cube_cases.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {
namespace {

// Variants of a vertex key; those below 4 are the fans at a lattice point.
constexpr std::uint32_t kFirstMidpoint = 4;

struct Fans {
  std::array<std::array<std::uint8_t, 3>, 8> ofFace{};  // By corner and axis.
  std::array<Coord, 4> inward{};
  /// One fan, and no two cells that touch only along an edge.
  bool isPlain = false;
};

bool hasDiagonal(unsigned cubeCase) {
  for (unsigned corner = 0; corner < 8; ++corner) {
    for (const unsigned across : {3U, 5U, 6U}) {
      const unsigned one = across & (across - 1);
      const auto isSet = [&](unsigned flip) { return (cubeCase >> (corner ^ flip) & 1) != 0; };
      if (isSet(0) && isSet(across) && !isSet(one) && !isSet(across ^ one)) return true;
    }
  }
  return false;
}

const std::array<Fans, 256>& fansByCase() {
  static const std::array<Fans, 256> table = [] {
    std::array<Fans, 256> cases;
    for (unsigned i = 0; i < cases.size(); ++i) {
      const auto loops = loopsOf(i, Diagonals::kApart);
      cases[i].isPlain = loops.size() == 1 && !hasDiagonal(i);
      for (std::size_t fan = 0; fan < loops.size(); ++fan) {
        Coord sum;
        for (const OpenFace face : loops[fan]) {
          cases[i].ofFace[face.corner][face.axis] = static_cast<std::uint8_t>(fan);
          sum = sum - stepOf(face.direction());
        }
        // Two cavities that touch at a corner each draw back into themselves.
        if (loops.size() == 2 && std::popcount(i) == 6) sum = -sum;
        if (loops.size() > 1) {
          cases[i].inward[fan] = highest(lowest(sum, Coord::all(1)), Coord::all(-1));
        }
      }
    }
    return cases;
  }();
  return table;
}

/// The eight cells around a lattice point.
class Junction {
 public:
  Junction(Coord point, unsigned cubeCase)
      : first_(point - Coord::all(1)), cubeCase_(cubeCase), fans_(fansByCase()[cubeCase]) {}

  bool isSet(Coord cell) const { return (cubeCase_ >> cornerOf(cell) & 1) != 0; }
  std::uint32_t fanOf(Coord voxel, int axis) const { return fans_.ofFace[cornerOf(voxel)][axis]; }
  Coord inwardOf(std::uint32_t fan) const { return fans_.inward[fan]; }

 private:
  int cornerOf(Coord cell) const {
    return (cell.x - first_.x) | (cell.y - first_.y) << 1 | (cell.z - first_.z) << 2;
  }

  Coord first_;
  unsigned cubeCase_;
  const Fans& fans_;
};

}  // namespace

WatertightOutlines::WatertightOutlines(const Tree& tree, const CornerSet& corners)
    : cells_(corners.keys().size()) {
  parallelForRanges(cells_.size(), 512, [&](std::size_t begin, std::size_t end) {
    ReadAccessor accessor(tree);
    for (std::size_t i = begin; i < end; ++i) {
      std::array<const Mask*, 8> masks{};
      for (int corner = 0; corner < 8; ++corner) {
        masks[corner] =
            &accessor.leafOf((corners.keys()[i] + cornerOffset(corner) - Coord::all(1)) * 8).mask();
      }
      for (int z = 7; z < 16; ++z) {
        for (int y = 7; y < 16; ++y) {
          const auto rowOf = [&](int x) {
            return masks[x + 2 * (y >> 3) + 4 * (z >> 3)]->words[z & 7] >> 8 * (y & 7) & 0xff;
          };
          cells_[i][z - 7][y - 7] = static_cast<std::uint16_t>(rowOf(0) >> 7 | rowOf(1) << 1);
        }
      }
    }
  });
}

inline unsigned WatertightOutlines::cubeCaseAt(Coord point, CornerSet::Reader& corners) const {
  const Cells& cells = cells_[corners.blockOf(point)];
  const auto pairAt = [&](int y, int z) {
    return cells[(point.z & 7) + z][(point.y & 7) + y] >> (point.x & 7) & 3U;
  };
  return pairAt(0, 0) | pairAt(1, 0) << 2 | pairAt(0, 1) << 4 | pairAt(1, 1) << 6;
}

void WatertightOutlines::trace(const Quad& quad, CornerSet::Reader& corners,
                               std::vector<OutlinePoint>& outline) const {
  const int axis = quad.direction / 2;
  const Coord normal = stepOf(quad.direction);
  const std::array<Coord, 4> points = quad.cornerPoints();
  const Coord first =
      Coord::along(quad.isUvCounterClockwise() ? uAxisOf(quad.direction) : vAxisOf(quad.direction));
  const Coord second = Coord::all(1) - Coord::along(axis) - first;
  const std::array steps{first, second, -first, -second};
  const std::array<Fans, 256>& fans = fansByCase();
  outline.clear();
  for (int side = 0; side < 4; ++side) {
    const Coord end = points[(side + 1) % 4];
    const Coord step = steps[side];
    const Coord beside = steps[(side + 3) % 4];
    const Coord toDiagonal = beside + normal;
    // From a point to the quad's voxel along the edge that starts there.
    const Coord toVoxel = lowest(step - toDiagonal, {});
    for (Coord from = points[side], to = from; from != end; from = to) {
      const unsigned cubeCase = cubeCaseAt(from, corners);
      OutlinePoint& point = outline.emplace_back();
      point.key = VertexKey::numbered(corners.numberOf(from));
      point.place = toVec3(from);
      do {
        to = to + step;
      } while (to != end && !corners.has(to));
      if (fans[cubeCase].isPlain) continue;

      const Junction start(from, cubeCase);
      const Coord voxel = from + toVoxel;
      const std::uint32_t fan = start.fanOf(voxel, axis);
      if (fan != 0) point.key = {from, fan, {}};
      point.inward = start.inwardOf(fan);
      const bool touchesAlongEdge = start.isSet(voxel + toDiagonal) && !start.isSet(voxel + beside);
      if (!touchesAlongEdge || start.fanOf(voxel + toDiagonal, axis) != fan) continue;
      const Junction finish(to, cubeCaseAt(to, corners));
      const Coord lastVoxel = to - step + toVoxel;
      if (finish.fanOf(lastVoxel, axis) != finish.fanOf(lastVoxel + toDiagonal, axis)) continue;
      // The direction to the other part tells both the edge's axis and whose vertex this is.
      const auto variant =
          static_cast<std::uint32_t>(13 + toDiagonal.x + 3 * toDiagonal.y + 9 * toDiagonal.z);
      outline.push_back({{lowest(from, to), kFirstMidpoint + variant, {}},
                         (toVec3(from) + toVec3(to)) * 0.5,
                         -toDiagonal});
    }
  }
}

}  // namespace voxpipe
