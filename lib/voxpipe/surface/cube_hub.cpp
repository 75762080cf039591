#include "voxpipe/surface/cube_hub.hpp"

#include <algorithm>

#include "voxpipe/geometry/best_triangulation.hpp"
#include "voxpipe/geometry/separation.hpp"

namespace voxpipe {
namespace {

constexpr double kHubScale = 0.25;

/// Of a simple polygon, counter-clockwise about `normal`: the triangulation whose flattest triangle
/// is the least flat. Since none is turned over, none overlaps.
void triangulate(Cube& cube, const std::vector<int>& polygon, const Vec3& normal) {
  const auto at = [&](std::size_t i) { return cube.vertices[polygon[i]].place; };
  triangulateBest(
      polygon.size(),
      [&](std::size_t i, std::size_t k, std::size_t j) {
        return -glm::dot(glm::cross(at(k) - at(i), at(j) - at(i)), normal) /
               longestSide({at(i), at(k), at(j)});
      },
      [&](std::size_t i, std::size_t k, std::size_t j) {
        cube.triangles.push_back({polygon[i], polygon[k], polygon[j]});
      });
}

class Hub {
 public:
  explicit Hub(Cube& cube) : cube_(cube), drawn_(cube.vertices.size()) {
    for (const int vertex : cube.outline) centre_ += cube.vertices[vertex].place;
    centre_ = glm::clamp(centre_ / static_cast<double>(cube.outline.size()), 0.25, 0.75);
    for (const int vertex : cube.outline) drawn_[vertex] = draw(cube.vertices[vertex].place);
    for (int corner = 0; corner < 8; ++corner) {
      if ((cube.insideCorners >> corner & 1) == 0) {
        corners_[corner] = draw(toVec3(cornerOffset(corner)));
      }
    }
  }

  void addWalls() {
    for (const int from : cube_.outline) {
      const int to = cube_.vertices[from].next;
      cube_.triangles.push_back({from, to, drawn_[to]});
      cube_.triangles.push_back({from, drawn_[to], drawn_[from]});
    }
  }

  /// Seen from outside the cube, the air lies left of the outline; and along the rim it is followed
  /// counter-clockwise.
  void addSkin(int direction) {
    // The rim's points and corners, the latter as -1 - their side.
    std::vector<int> rim;
    int sides = 0;
    cube_.forEachOnRim(direction, [&](int vertex, int side) {
      while (sides <= side) rim.push_back(-1 - sides++);
      rim.push_back(vertex);
    });
    const bool isBlank = rim.empty();
    while (sides < 4) rim.push_back(-1 - sides++);
    if (direction % 2 == 0) std::reverse(rim.begin() + 1, rim.end());

    std::vector<bool> isAirAfter;
    isAirAfter.reserve(rim.size());
    bool isAir = !isCornerSet(cube_.insideCorners, faceCorner(direction, 0));
    for (const int entry : rim) isAirAfter.push_back(isAir = isAir != (entry >= 0));
    for (std::size_t start = 0; start < (isBlank ? 1 : rim.size()); ++start) {
      std::vector<int> polygon;
      for (std::size_t i = start; isAirAfter[i];) {
        isAirAfter[i] = false;
        polygon.push_back(drawnOf(rim[i], direction));
        i = (i + 1) % rim.size();
        if (rim[i] < 0) continue;
        polygon.push_back(drawn_[rim[i]]);
        int next = cube_.vertices[rim[i]].next;
        while (cube_.vertices[next].kind == Cube::Vertex::kOnFace) {
          polygon.push_back(drawn_[next]);
          next = cube_.vertices[next].next;
        }
        i = static_cast<std::size_t>(std::ranges::find(rim, next) - rim.begin());
      }
      if (!polygon.empty()) triangulate(cube_, polygon, toVec3(stepOf(direction)));
    }
  }

 private:
  int draw(const Vec3& place) { return cube_.add(centre_ + (place - centre_) * kHubScale); }

  int drawnOf(int entry, int direction) const {
    if (entry >= 0) return drawn_[entry];
    const Coord corner = faceCorner(direction, -1 - entry);
    return corners_[corner.x + 2 * corner.y + 4 * corner.z];
  }

  Cube& cube_;
  Vec3 centre_{0};
  std::vector<int> drawn_;
  std::array<int, 8> corners_{};
};

}  // namespace

void spanByHub(Cube& cube) {
  Hub hub(cube);
  hub.addWalls();
  for (int direction = 0; direction < kDirectionCount; ++direction) hub.addSkin(direction);
}

}  // namespace voxpipe
