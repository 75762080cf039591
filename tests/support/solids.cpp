#include "support/solids.hpp"

#include <algorithm>
#include <numeric>

namespace voxpipe::test {

Pose Pose::random(unsigned seed) {
  Random random(seed);
  const Vec3 x = glm::normalize(random.point(-1, 1));
  const Vec3 y = glm::normalize(glm::cross(x, random.point(-1, 1)));
  return {{x, y, glm::cross(x, y)}, random.point(-2, 2)};
}

Vec3 Pose::toOwn(const Vec3& world) const {
  const Vec3 offset = world - centre;
  return {glm::dot(offset, axes[0]), glm::dot(offset, axes[1]), glm::dot(offset, axes[2])};
}

std::vector<Facet> Pose::placed(std::vector<Facet> facets) const {
  for (Facet& facet : facets) {
    for (Vec3& corner : facet) corner = toWorld(corner);
  }
  return facets;
}

double boxDistance(const Vec3& point, const Vec3& half) {
  const Vec3 beyond = glm::abs(point) - half;
  return glm::length(glm::max(beyond, 0.0)) +
         std::min(std::max({beyond.x, beyond.y, beyond.z}), 0.0);
}

Tree exactTree(const Shape& shape, const Pose& pose, Color color) {
  ShapeOptions options;
  options.centre = pose.centre;
  options.axes = pose.axes;
  options.color = color;
  options.channels.add(Channel::kSurface);
  return collect(voxelize(shape, options));
}

Tree exactTree(const std::vector<Facet>& facets, Fill fill) {
  VoxelizeOptions options = onUnitGrid(fill);
  options.channels.add(Channel::kSurface);
  return collect(voxelize(meshOf(facets), options));
}

Mesh sharpMesh(const Tree& tree) {
  MeshCollector collector;
  meshTree(streamOf(tree), {.style = MeshStyle::kSharp, .separateTouching = true}, collector);
  const Mesh& indexed = collector.mesh();
  Mesh mesh;
  std::map<std::array<float, 3>, std::uint32_t> numbers;
  for (Corners corners : indexed.triangles) {
    for (std::uint32_t& corner : corners) {
      const glm::vec3 place = indexed.positions[corner];
      const auto [entry, isNew] =
          numbers.try_emplace({place.x, place.y, place.z}, mesh.positions.size());
      if (isNew) mesh.positions.emplace_back(entry->first[0], entry->first[1], entry->first[2]);
      if (isNew && !indexed.colors.empty()) mesh.colors.push_back(indexed.colors[corner]);
      corner = entry->second;
    }
    mesh.triangles.push_back(corners);
  }
  EXPECT_EQ(mesh.positions.size(), indexed.positions.size()) << "vertices coincide";
  return mesh;
}

testing::AssertionResult isSound(const Mesh& mesh) {
  if (mesh.triangles.empty()) return testing::AssertionFailure() << "it is empty";
  if (testing::AssertionResult closed = isClosedManifold(mesh); !closed) return closed;
  for (const Facet& facet : facetsOf(mesh)) {
    if (!(areaOf({facet}) > 0)) return testing::AssertionFailure() << "a triangle has no area";
  }
  if (const std::size_t count = countCrossings(mesh); count > 0) {
    return testing::AssertionFailure() << count << " pairs of triangles cross";
  }
  return testing::AssertionSuccess();
}

std::size_t countParts(const Mesh& mesh) {
  std::vector<std::uint32_t> labels(mesh.positions.size());
  std::iota(labels.begin(), labels.end(), 0U);
  const auto rootOf = [&](std::uint32_t vertex) {
    while (labels[vertex] != vertex) vertex = labels[vertex] = labels[labels[vertex]];
    return vertex;
  };
  for (const Corners& corners : mesh.triangles) {
    for (const std::uint32_t corner : corners) labels[rootOf(corner)] = rootOf(corners[0]);
  }
  std::set<std::uint32_t> roots;
  for (const Corners& corners : mesh.triangles) roots.insert(rootOf(corners[0]));
  return roots.size();
}

Errors errorsOf(const Mesh& mesh, const Distance& distance, int samples) {
  const std::vector<Facet> facets = facetsOf(mesh);
  std::vector<double> areas{0};
  for (const Facet& facet : facets) areas.push_back(areas.back() + areaOf({facet}));
  Random random(7);
  std::vector<double> errors;
  for (int i = 0; i < samples; ++i) {
    const auto after = std::ranges::upper_bound(areas, random.real(0, areas.back()));
    const auto& [a, b, c] = facets.at(after - areas.begin() - 1);
    Vec2 weights{random.real(0, 1), random.real(0, 1)};
    if (weights.x + weights.y > 1) weights = 1.0 - weights;
    errors.push_back(std::abs(distance(a + (b - a) * weights.x + (c - a) * weights.y)));
  }
  std::ranges::sort(errors);
  return {std::accumulate(errors.begin(), errors.end(), 0.0) / samples,
          errors[errors.size() * 99 / 100], errors.back()};
}

}  // namespace voxpipe::test
