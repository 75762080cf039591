#include "voxpipe/meshing/blocks/outlines.hpp"

#include "voxpipe/meshing/common/cube_cases.hpp"

namespace voxpipe {
namespace {

// Variants of a vertex key; those below 4 are the fans at a lattice point.
constexpr std::uint32_t kFirstCentre = 4;
constexpr std::uint32_t kFirstMidpoint = kFirstCentre + kDirectionCount;

struct Fans {
  std::array<std::array<std::uint8_t, 3>, 8> ofFace{};  // By corner and axis.
  std::array<Coord, 4> inward{};
};

const Fans& fansOf(unsigned cubeCase) {
  static const std::array<Fans, 256> table = [] {
    std::array<Fans, 256> cases;
    for (unsigned i = 0; i < cases.size(); ++i) {
      const auto loops = loopsOf(i, Diagonals::kApart);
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
  return table[cubeCase];
}

/// The eight cells around a lattice point.
class Junction {
 public:
  Junction(Coord point, ReadAccessor& accessor) : first_(point - Coord::all(1)) {
    for (int corner = 0; corner < 8; ++corner) {
      cubeCase_ |= (accessor.isSet(first_ + cornerOffset(corner)) ? 1U : 0U) << corner;
    }
  }

  bool isSet(Coord cell) const { return (cubeCase_ >> cornerOf(cell) & 1) != 0; }
  std::uint32_t fanOf(Coord voxel, int axis) const {
    return fansOf(cubeCase_).ofFace[cornerOf(voxel)][axis];
  }
  Coord inwardOf(std::uint32_t fan) const { return fansOf(cubeCase_).inward[fan]; }

 private:
  int cornerOf(Coord cell) const {
    return (cell.x - first_.x) | (cell.y - first_.y) << 1 | (cell.z - first_.z) << 2;
  }

  Coord first_;
  unsigned cubeCase_ = 0;
};

}  // namespace

OutlinePoint centreOf(const Quad& quad) {
  return {{quad.cell, kFirstCentre + quad.direction, {}}, Vec2(quad.width, quad.height) * 0.5, {}};
}

WatertightOutlines::WatertightOutlines(std::span<const Quad> quads) {
  corners_.reset(quads.size());
  for (const Quad& quad : quads) {
    for (const auto& [u, v] : quad.corners()) corners_.add({quad.pointAt(u, v), 0, {}});
  }
}

void WatertightOutlines::trace(const Quad& quad, ReadAccessor& accessor,
                               std::vector<OutlinePoint>& outline) const {
  using Place = glm::ivec2;
  const int axis = quad.direction / 2;
  const Place last(quad.width - 1, quad.height - 1);
  const auto pointAt = [&](Place place) { return quad.pointAt(place.x, place.y); };
  // The quad's voxel along the edge from `place` to `place + step`.
  const auto voxelAt = [&](Place place, Place step) {
    const Place cell = glm::min(glm::min(place, place + step), last);
    return quad.cellAt(cell.x, cell.y);
  };

  outline.clear();
  const auto corners = quad.corners();
  for (int side = 0; side < 4; ++side) {
    const Place end(corners[(side + 1) % 4][0], corners[(side + 1) % 4][1]);
    Place from(corners[side][0], corners[side][1]);
    const Place step = glm::sign(end - from);
    const Place out = step.x != 0 ? Place(0, from.y == 0 ? -1 : 1) : Place(from.x == 0 ? -1 : 1, 0);
    const Coord beside = pointAt(out) - pointAt({0, 0});
    const Coord toDiagonal = beside + stepOf(quad.direction);
    for (Place to = from; from != end; from = to) {
      do {
        to += step;
      } while (corners_.find({pointAt(to), 0, {}}) == kNoVertex);

      const Junction start(pointAt(from), accessor);
      const Coord voxel = voxelAt(from, step);
      const std::uint32_t fan = start.fanOf(voxel, axis);
      outline.push_back({{pointAt(from), fan, {}}, from, start.inwardOf(fan)});

      const bool touchesAlongEdge = start.isSet(voxel + toDiagonal) && !start.isSet(voxel + beside);
      if (!touchesAlongEdge || start.fanOf(voxel + toDiagonal, axis) != fan) continue;
      const Junction finish(pointAt(to), accessor);
      const Coord lastVoxel = voxelAt(to, -step);
      if (finish.fanOf(lastVoxel, axis) != finish.fanOf(lastVoxel + toDiagonal, axis)) continue;
      // The direction to the other part tells both the edge's axis and whose vertex this is.
      const auto variant =
          static_cast<std::uint32_t>(13 + toDiagonal.x + 3 * toDiagonal.y + 9 * toDiagonal.z);
      outline.push_back({{lowest(pointAt(from), pointAt(to)), kFirstMidpoint + variant, {}},
                         (Vec2(from) + Vec2(to)) * 0.5,
                         -toDiagonal});
    }
  }
}

}  // namespace voxpipe
