#include "voxpipe/voxelize/paint/properties.hpp"

#include <cmath>
#include <map>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {
namespace {

/// For each material, spread by area, on top of one for each triangle.
constexpr double kPropertySamples = 1 << 12;
/// A mean alpha above this comes from the soft edges of a cut-out, and not from glass.
constexpr double kNearlyOpaque = 0.85;

const Texture& alphaMapOf(const Material& material) {
  static const Texture none;
  if (material.transparency != Transparency::kBlend) return none;
  return material.opacity.image ? material.opacity : material.texture;
}

bool hasMaps(const Material& material) {
  return alphaMapOf(material).image || material.emissionMap.image || material.metalMap.image ||
         material.roughnessMap.image;
}

class MapMeans {
 public:
  void add(const Mesh& mesh, std::size_t triangle, int leastAlpha, double area, int count) {
    const Material& material = mesh.materials[mesh.materialOf(triangle)];
    const auto mapped = [&](const Texture& texture) {
      return mesh.hasUvs(triangle) ? TriangleTexture(texture, uvsOf(mesh, triangle))
                                   : TriangleTexture();
    };
    const std::array maps{mapped(alphaMapOf(material)), mapped(material.metalMap),
                          mapped(material.roughnessMap)};
    const TriangleTexture glow = mapped(material.emissionMap);
    const TriangleColor color(mesh, triangle);
    const double weight = area / count;
    spreadOver(kWholeTriangle, count, [&](const Vec2& point) {
      if (leastAlpha > 0 && color.at(point).a < leastAlpha) return;
      weight_ += weight;
      for (int i = 0; i < 3; ++i) sums_[i] += weight * (maps[i] ? maps[i].at(point).a / 255.0 : 1);
      const Color light = glow ? glow.at(point) : Color{};
      light_ += weight * Vec3(toLinear(light.r), toLinear(light.g), toLinear(light.b));
    });
  }

  MaterialProperties times(MaterialProperties properties) const {
    if (!(weight_ > 0)) return properties;
    const auto scale = [&](float& property, double sum) {
      property *= static_cast<float>(std::min(sum / weight_, 1.0));
    };
    if (sums_[0] < kNearlyOpaque * weight_) scale(properties.opacity, sums_[0]);
    scale(properties.metal, sums_[1]);
    scale(properties.roughness, sums_[2]);
    for (int i = 0; i < 3; ++i) scale(properties.emission[i], light_[i]);
    return properties;
  }

 private:
  double weight_ = 0;
  Vec3 sums_{0};  // Of alpha, metal and roughness.
  Vec3 light_{0};
};

}  // namespace

double areaOf(const Mesh& mesh, std::size_t triangle) {
  const auto& [a, b, c] = mesh.triangles[triangle];
  const Vec3& first = mesh.positions[a];
  const double area = glm::length(glm::cross(mesh.positions[b] - first, mesh.positions[c] - first));
  return std::isfinite(area) ? area : 0;
}

std::vector<double> areaOfEachMaterial(const Mesh& mesh) {
  std::vector<double> areas(mesh.materials.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    throwIfCancelledAt(i);
    areas[mesh.materialOf(i)] += areaOf(mesh, i);
  }
  return areas;
}

std::vector<MaterialProperties> meanProperties(const Mesh& mesh,
                                               const std::vector<int>& leastAlpha) {
  std::map<std::pair<std::string_view, MaterialProperties>, MapMeans> shared;
  std::vector<MapMeans*> means;
  means.reserve(mesh.materials.size());
  for (const Material& material : mesh.materials) {
    means.push_back(hasMaps(material) ? &shared[{material.name, material.properties}] : nullptr);
  }
  const std::vector<double> areas = areaOfEachMaterial(mesh);
  for (std::size_t i = 0; i < mesh.triangles.size() && !shared.empty(); ++i) {
    const std::uint32_t material = mesh.materialOf(i);
    const double area = areaOf(mesh, i);
    if (means[material] == nullptr || area == 0) continue;
    means[material]->add(mesh, i, leastAlpha[material], area,
                         1 + static_cast<int>(area / areas[material] * kPropertySamples));
  }

  std::vector<MaterialProperties> all;
  all.reserve(means.size());
  for (const Material& material : mesh.materials) {
    const auto found = shared.find({material.name, material.properties});
    all.push_back(found == shared.end() ? material.properties
                                        : found->second.times(material.properties));
  }
  return all;
}

}  // namespace voxpipe
