#include <algorithm>

#include "voxpipe/meshing/common/cube_cases.hpp"
#include "voxpipe/meshing/meshing.hpp"

namespace voxpipe {
namespace {

constexpr int kCentre = 13;

constexpr int cellIndex(Coord offset) { return kCentre + offset.x + 3 * offset.y + 9 * offset.z; }
constexpr Coord offsetOf(int cell) { return {cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1}; }

/// Directed edges among up to 27 * 6 nodes.
class Links {
 public:
  Links() { next_.fill(kNone); }

  void add(int from, int to) {
    next_[from] = to;
    start_ = std::min(start_, from);
    ++count_;
  }

  /// The nodes in order, if the edges form one simple loop; else none.
  std::vector<int> loop() const {
    std::vector<int> nodes;
    for (int node = start_; node != kNone && std::ssize(nodes) < count_; node = next_[node]) {
      nodes.push_back(node);
      if (next_[node] == start_) return std::ssize(nodes) == count_ ? nodes : std::vector<int>();
    }
    return {};
  }

 private:
  static constexpr int kNone = 27 * kDirectionCount;
  std::array<int, kNone> next_{};
  int start_ = kNone;
  int count_ = 0;
};

}  // namespace

OneRing oneRing(CellsAround cells) {
  cells |= 1U << kCentre;
  bool isVisible = false;
  CellsAround adjacent = 0;
  Links amongCells;
  Links amongFaces;
  for (int group = 0; group < 8; ++group) {
    const auto cellOf = [&](int corner) {
      return cellIndex(cornerOffset(corner) - cornerOffset(group));
    };
    unsigned cubeCase = 0;
    for (int corner = 0; corner < 8; ++corner) cubeCase |= (cells >> cellOf(corner) & 1) << corner;
    for (std::array<OpenFace, 3> triangle : hybridTriangles(cubeCase)) {
      auto* const own = std::ranges::find(triangle, group, &OpenFace::corner);
      if (own == triangle.end()) continue;
      isVisible = true;
      std::rotate(triangle.begin(), own, triangle.end());
      const int from = cellOf(triangle[1].corner);
      const int to = cellOf(triangle[2].corner);
      adjacent |= 1U << from | 1U << to;
      if (from == kCentre || to == kCentre) continue;
      amongFaces.add(kDirectionCount * from + triangle[1].direction(),
                     kDirectionCount * to + triangle[2].direction());
      if (from != to) amongCells.add(from, to);
    }
  }
  if (!isVisible) return {};

  // Ritter's test (2014): the hops around the loop must number the valence, and at least three.
  // It must hold among the open faces too, for the neighbours that are degenerate themselves.
  adjacent &= ~(1U << kCentre);
  std::vector<int> loop = amongCells.loop();
  const bool isRegular =
      loop.size() >= 3 && std::ssize(loop) == std::popcount(adjacent) && !amongFaces.loop().empty();
  if (!isRegular) {
    loop.clear();
    forEachBit(adjacent, [&](int cell) { loop.push_back(cell); });
  }
  OneRing ring{isRegular ? OneRing::kRegular : OneRing::kDegenerate, {}};
  for (const int cell : loop) ring.neighbours.push_back(offsetOf(cell));
  return ring;
}

Vec3 vertexNormal(const OneRing& ring, const std::function<Vec3(Coord)>& vertexAt) {
  if (ring.kind != OneRing::kRegular) return Vec3(0);
  // The triangles' area vectors add up to that of the ring, wherever the centre is.
  const auto placeOf = [&](Coord offset) {
    return toVec3(offset) + (vertexAt ? vertexAt(offset) : Vec3(0));
  };
  Vec3 sum(0);
  Vec3 previous = placeOf(ring.neighbours.back());
  for (const Coord neighbour : ring.neighbours) {
    const Vec3 place = placeOf(neighbour);
    sum += glm::cross(previous, place);
    previous = place;
  }
  return unitOrZero(sum);
}

}  // namespace voxpipe
