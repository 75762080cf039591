#include "voxpipe/surface/cube.hpp"

namespace voxpipe {
namespace {

class LatticeAroundFace final : public FaceSurroundings {
 public:
  LatticeAroundFace(const Lattice& lattice, Coord sample, int axis)
      : lattice_(lattice), sample_(sample), axis_(axis) {}

  double curvatureBeyond(const RimPoint& point) const override {
    const int direction = 2 * axis_;
    const Coord beside =
        sample_ + faceCorner(direction, point.side + 1) - faceCorner(direction, point.side + 2);
    double curvature = 0;
    int count = 0;
    for (int side = 0; side < 4; ++side) {
      if (side == (point.side + 2) % 4) continue;
      const int edge = faceEdge(direction, side);
      for (const EdgePoint other : lattice_.at(beside + startOfCubeEdge(edge), edge / 4)) {
        const Plane plane = planeOf(other);
        // Over a short way, the step from one facet to the next would look like a tight curve.
        const double turn = std::max(glm::length(Vec2(plane.normal) - point.normal) - 0.05, 0.0);
        curvature =
            turn / (glm::length(Vec2(plane.place) - point.place) * glm::length(point.normal) + 0.1);
        ++count;
      }
    }
    return count == 1 ? curvature : 0;
  }

  std::span<const Plane> planes() override {
    thread_local std::vector<Plane> found;
    found.clear();
    for (const int layer : {-1, 0}) {
      for (int edge = 0; edge < 12; ++edge) {
        const Coord start = sample_ + Coord::along(axis_, layer) + startOfCubeEdge(edge);
        if (edge / 4 != axis_ && start[axis_] == sample_[axis_]) continue;
        for (const EdgePoint point : lattice_.at(start, edge / 4)) found.push_back(planeOf(point));
      }
    }
    return found;
  }

 private:
  Plane planeOf(EdgePoint point) const {
    const auto turned = [&](const Vec3& v) {
      return Vec3(v[(axis_ + 1) % 3], v[(axis_ + 2) % 3], v[axis_]);
    };
    Vec3 place = toVec3(point.sample() - sample_);
    place[point.axis()] += static_cast<double>(point.step()) / kEdgeSteps;
    return {turned(place), turned(point.isRound() ? point.normal() * 2.0F : point.normal())};
  }

  const Lattice& lattice_;
  Coord sample_;
  int axis_;
};

void traceFace(Cube& cube, int direction, const Lattice& lattice, Coord sample) {
  const int axis = direction / 2;
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  std::array<RimPoint, kMaxRimPoints> rim;
  std::array<int, kMaxRimPoints> numbers;
  std::size_t count = 0;
  cube.forEachOnRim(direction, [&](int number, int side) {
    const Cube::Vertex& vertex = cube.vertices[number];
    numbers[count] = number;
    rim[count++] = {{vertex.place[u], vertex.place[v]},
                    {vertex.normal[u], vertex.normal[v]},
                    side,
                    vertex.isRound};
  });
  if (count == 0) return;

  LatticeAroundFace around(lattice, sample + faceCorner(direction, 0), axis);
  const FaceContour contour = contourFace(std::span(rim).first(count),
                                          isCornerSet(cube.insideCorners, faceCorner(direction, 0)),
                                          {cube.tolerance,
                                           cube.faceMargins[direction],
                                           {cube.low[u], cube.low[v]},
                                           {cube.high[u], cube.high[v]}},
                                          around);
  for (std::size_t i = 0; i < contour.count; ++i) {
    const Chord& chord = contour.chords[i];
    const bool isSeenFromOutside = direction % 2 == 1;
    int last = numbers[isSeenFromOutside ? chord.to : chord.from];
    for (int k = 0; k < chord.bendCount; ++k) {
      const int bend = isSeenFromOutside ? chord.bendCount - 1 - k : k;
      const auto inCube = [&](const Vec3& inFace) {
        return Vec3(inFace[(5 - axis) % 3], inFace[(6 - axis) % 3], inFace[(7 - axis) % 3]);
      };
      cube.vertices[last].next = static_cast<int>(cube.vertices.size());
      last = cube.vertices[last].next;
      cube.vertices.push_back({inCube({chord.bends[bend], direction % 2}), inCube(chord.between),
                               Cube::Vertex::kOnFace, direction, 2 * static_cast<int>(i) + bend, 0,
                               !chord.isArc});
    }
    cube.vertices[last].next = numbers[isSeenFromOutside ? chord.from : chord.to];
  }
}

}  // namespace

void Cube::trace(const Lattice& lattice, Coord sample) {
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    traceFace(*this, direction, lattice, sample);
  }
  outline.clear();
  loopEnds.clear();
  std::uint64_t isTaken = 0;
  for (int first = 0; first < firstOfEdge.back(); ++first) {
    if ((isTaken >> first & 1) != 0) continue;
    int vertex = first;
    do {
      outline.push_back(vertex);
      if (vertex < firstOfEdge.back()) isTaken |= std::uint64_t{1} << vertex;
      vertex = vertices[vertex].next;
    } while (vertex != first);
    loopEnds.push_back(outline.size());
  }
}

}  // namespace voxpipe
