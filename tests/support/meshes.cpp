#include "support/meshes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "support/cells.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

using std::numbers::pi;

Vec3 normalOf(const Facet& f) { return glm::cross(f[1] - f[0], f[2] - f[0]); }

bool pierces(const Facet& edges, const Facet& face) {
  constexpr double kClear = 1e-9;
  for (int i = 0; i < 3; ++i) {
    const Vec3& from = edges[i];
    const Vec3& to = edges[(i + 1) % 3];
    const double before = glm::dot(normalOf(face), from - face[0]);
    const double after = glm::dot(normalOf(face), to - face[0]);
    if (std::min(before, after) > -kClear || std::max(before, after) < kClear) continue;
    const Vec3 point = from + (to - from) * (before / (before - after));
    int sides = 0;
    for (int k = 0; k < 3; ++k) {
      sides +=
          glm::dot(normalOf({face[k], face[(k + 1) % 3], point}), normalOf(face)) > kClear ? 1 : 0;
    }
    if (sides == 3) return true;
  }
  return false;
}

}  // namespace

Mesh meshOf(const std::vector<Facet>& facets) {
  Mesh mesh;
  for (const Facet& facet : facets) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    mesh.positions.insert(mesh.positions.end(), facet.begin(), facet.end());
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  return mesh;
}

std::vector<Facet> facetsOf(const Mesh& mesh) {
  std::vector<Facet> facets;
  facets.reserve(mesh.triangles.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    facets.push_back({mesh.positions.at(a), mesh.positions.at(b), mesh.positions.at(c)});
  }
  return facets;
}

std::vector<Facet> boxFacets(const Vec3& low, const Vec3& high) {
  const auto at = [&](int i) {
    return Vec3(i % 2 == 0 ? low.x : high.x, i / 2 % 2 == 0 ? low.y : high.y,
                i < 4 ? low.z : high.z);
  };
  std::vector<Facet> facets;
  for (const auto& [a, b, c, d] : {std::array{0, 2, 3, 1},
                                   {4, 5, 7, 6},
                                   {0, 4, 6, 2},
                                   {1, 3, 7, 5},
                                   {0, 1, 5, 4},
                                   {2, 6, 7, 3}}) {
    facets.push_back({at(a), at(b), at(c)});
    facets.push_back({at(a), at(c), at(d)});
  }
  return facets;
}

std::vector<Facet> boxFacets(double low, double high) { return boxFacets(Vec3(low), Vec3(high)); }

std::vector<Facet> quadFacets(const Vec3& corner, const Vec3& u, const Vec3& v) {
  return {{corner, corner + u, corner + u + v}, {corner, corner + u + v, corner + v}};
}

std::vector<Facet> without(std::vector<Facet> box, std::initializer_list<int> sides) {
  for (int side = kDirectionCount - 1; side >= 0; --side) {
    if (std::ranges::count(sides, side) > 0) {
      box.erase(box.begin() + 2 * side, box.begin() + 2 * side + 2);
    }
  }
  return box;
}

std::vector<Facet> tilted(std::vector<Facet> facets, unsigned seed) {
  Random random(seed);
  const Vec3 x = glm::normalize(random.point(-1, 1));
  const Vec3 y = glm::normalize(glm::cross(x, random.point(-1, 1)));
  for (Facet& facet : facets) {
    for (Vec3& corner : facet) corner = x * corner.x + y * corner.y + glm::cross(x, y) * corner.z;
  }
  return facets;
}

Mesh paintedMesh(const std::vector<std::pair<Color, std::vector<Facet>>>& parts) {
  std::vector<Facet> all;
  for (const auto& part : parts) all = std::move(all) + part.second;
  Mesh mesh = meshOf(all);
  mesh.materials.resize(parts.size());
  for (std::uint32_t i = 0; i < parts.size(); ++i) {
    mesh.materials[i].color = parts[i].first;
    mesh.materials[i].name = toHex(parts[i].first);
    mesh.triangleMaterials.insert(mesh.triangleMaterials.end(), parts[i].second.size(), i);
  }
  return mesh;
}

std::vector<Facet> ballFacets(const Vec3& centre, double radius, int segments) {
  const auto at = [&](int ring, int step) {
    const double across = ring % segments == 0 ? 0 : std::sin(pi * ring / segments);
    const double angle = 2 * pi * (step % segments) / segments;
    return centre + radius * Vec3(across * std::sin(angle), std::cos(pi * ring / segments),
                                  across * std::cos(angle));
  };
  std::vector<Facet> facets;
  for (int ring = 0; ring < segments; ++ring) {
    for (int step = 0; step < segments; ++step) {
      if (ring + 1 < segments) {
        facets.push_back({at(ring, step), at(ring + 1, step), at(ring + 1, step + 1)});
      }
      if (ring > 0) facets.push_back({at(ring, step), at(ring + 1, step + 1), at(ring, step + 1)});
    }
  }
  return facets;
}

std::vector<Facet> reversed(std::vector<Facet> facets) {
  for (Facet& facet : facets) std::swap(facet[1], facet[2]);
  return facets;
}

std::vector<Facet> operator+(std::vector<Facet> a, const std::vector<Facet>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

VoxelizeOptions onUnitGrid(Fill fill) {
  VoxelizeOptions options;
  options.grid = Grid{};
  options.fill = fill;
  return options;
}

std::uint64_t countOf(Mesh mesh, const VoxelizeOptions& options) {
  return countVoxels(collect(voxelize(std::move(mesh), options)));
}

bool meetsBox(const Facet& facet, const Vec3& low, const Vec3& high) {
  std::vector<Vec3> polygon(facet.begin(), facet.end());
  for (int plane = 0; plane < 6 && !polygon.empty(); ++plane) {
    const auto depth = [&](const Vec3& p) {
      return plane < 3 ? p[plane] - low[plane] : high[plane - 3] - p[plane - 3];
    };
    std::vector<Vec3> kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Vec3 a = polygon[i];
      const Vec3 b = polygon[(i + 1) % polygon.size()];
      if (depth(a) >= 0) kept.push_back(a);
      if ((depth(a) >= 0) != (depth(b) >= 0)) {
        kept.push_back(glm::mix(a, b, depth(a) / (depth(a) - depth(b))));
      }
    }
    polygon = kept;
  }
  return !polygon.empty();
}

double windingNumber(const std::vector<Facet>& facets, const Vec3& point) {
  double sum = 0;
  for (const Facet& facet : facets) {
    const Vec3 a = glm::normalize(facet[0] - point);
    const Vec3 b = glm::normalize(facet[1] - point);
    const Vec3 c = glm::normalize(facet[2] - point);
    sum += std::atan2(glm::dot(a, glm::cross(b, c)),
                      1 + glm::dot(a, b) + glm::dot(b, c) + glm::dot(c, a));
  }
  return sum / (2 * pi);
}

Vec3 nearestPoint(const Facet& facet, const Vec3& point) {
  const Vec3 normal = normalOf(facet);
  bool isOver = normal != Vec3(0);
  Vec3 best = facet[0];
  for (int i = 0; i < 3; ++i) {
    const Vec3 edge = facet[(i + 1) % 3] - facet[i];
    isOver = isOver && glm::dot(glm::cross(edge, point - facet[i]), normal) >= 0;
    const Vec3 onEdge = facet[i] + edge * std::clamp(glm::dot(point - facet[i], edge) /
                                                         (glm::dot(edge, edge) + 1e-300),
                                                     0.0, 1.0);
    if (glm::dot(onEdge - point, onEdge - point) < glm::dot(best - point, best - point)) {
      best = onEdge;
    }
  }
  return isOver ? point - normal * (glm::dot(point - facet[0], normal) / glm::dot(normal, normal))
                : best;
}

double distanceTo(const std::vector<Facet>& facets, const Vec3& point) {
  double best = std::numeric_limits<double>::infinity();
  for (const Facet& f : facets) {
    const Vec3 outside = glm::max(glm::min(glm::min(f[0], f[1]), f[2]) - point,
                                  point - glm::max(glm::max(f[0], f[1]), f[2]));
    if (std::max({outside.x, outside.y, outside.z}) < best) {
      best = std::min(best, glm::distance(nearestPoint(f, point), point));
    }
  }
  return best;
}

double areaOf(const std::vector<Facet>& facets) {
  double area = 0;
  for (const Facet& facet : facets) area += glm::length(normalOf(facet));
  return area / 2;
}

double volumeOf(const std::vector<Facet>& facets) {
  double volume = 0;
  for (const Facet& facet : facets) volume += glm::dot(facet[0] - facets[0][0], normalOf(facet));
  return volume / 6;
}

testing::AssertionResult isClosedManifold(const Mesh& mesh) {
  std::vector<std::map<std::uint32_t, std::uint32_t>> fans(mesh.positions.size());
  for (const Corners& corners : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      if (corners[i] == corners[(i + 1) % 3] ||
          !fans.at(corners[i]).emplace(corners[(i + 1) % 3], corners[(i + 2) % 3]).second) {
        return testing::AssertionFailure()
               << "an edge from vertex " << corners[i] << " is used twice";
      }
    }
  }
  for (std::size_t vertex = 0; vertex < fans.size(); ++vertex) {
    auto& fan = fans[vertex];
    if (fan.size() < 3) {
      return testing::AssertionFailure()
             << "vertex " << vertex << " has " << fan.size() << " triangles";
    }
    const std::uint32_t start = fan.begin()->first;
    std::uint32_t next = start;
    while (fan.contains(next)) next = fan.extract(next).mapped();
    if (next != start || !fan.empty()) {
      return testing::AssertionFailure() << "vertex " << vertex << " has an open fan, or several";
    }
  }
  return testing::AssertionSuccess();
}

std::size_t countCrossings(const Mesh& mesh) {
  const std::vector<Facet> facets = facetsOf(mesh);
  // In steps of about a triangle's size.
  const double step =
      1.5 * std::sqrt(areaOf(facets) / static_cast<double>(facets.size() + 1)) + 1e-9;
  std::map<Coord, std::vector<std::size_t>> nearCell;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    Box box;
    for (const Vec3& corner : facets[i]) box.include(cellAt(corner / step));
    box.forEach([&](Coord cell) { nearCell[cell].push_back(i); });
  }
  std::set<std::pair<std::size_t, std::size_t>> pairs;
  for (const auto& entry : nearCell) {
    for (const std::size_t a : entry.second) {
      for (const std::size_t b : entry.second) {
        if (a != b && pierces(facets[a], facets[b])) pairs.insert(std::minmax(a, b));
      }
    }
  }
  return pairs.size();
}

}  // namespace voxpipe::test
