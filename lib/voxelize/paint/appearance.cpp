#include "voxpipe/voxelize/paint/appearance.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kGrain = 1 << 11;
/// Spread over the surface by area, on top of one for each triangle.
constexpr double kMeanSamples = 1 << 14;

double areaOf(const Mesh& mesh, std::size_t triangle) {
  const auto& [a, b, c] = mesh.triangles[triangle];
  const Vec3& first = mesh.positions[a];
  const double area = glm::length(glm::cross(mesh.positions[b] - first, mesh.positions[c] - first));
  return std::isfinite(area) ? area : 0;
}

std::vector<double> areaOfEachMaterial(const Mesh& mesh) {
  std::vector<double> areas(mesh.materials.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    areas[mesh.materialOf(i)] += areaOf(mesh, i);
  }
  return areas;
}

Color meanColor(const Mesh& mesh, const std::vector<int>& leastAlpha) {
  double totalArea = 0;
  for (const double area : areaOfEachMaterial(mesh)) totalArea += area;
  if (!(totalArea > 0)) return {};

  std::vector<ColorMean> parts((mesh.triangles.size() + kGrain - 1) / kGrain);
  parallelForRanges(mesh.triangles.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    ColorMean mean;
    for (std::size_t i = begin; i < end; ++i) {
      const TriangleColor color(mesh, i);
      const double share = areaOf(mesh, i) / totalArea;
      const int count = color.isConstant() ? 1 : 1 + static_cast<int>(share * kMeanSamples);
      color.sample(kWholeTriangle, count, [&](Color sample) {
        if (sample.a >= leastAlpha[mesh.materialOf(i)]) mean.add(sample, share / count);
      });
    }
    parts[begin / kGrain] = mean;
  });
  ColorMean mean;
  for (const ColorMean& part : parts) mean.add(part);
  return mean.mean();
}

std::vector<bool> findUsedMaterials(const Mesh& mesh) {
  std::vector<bool> isUsed(mesh.materials.size());
  isUsed[mesh.materialOf(0)] = true;
  for (const std::uint32_t material : mesh.triangleMaterials) isUsed[material] = true;
  return isUsed;
}

/// The colour, if the whole surface has just one.
std::optional<Color> soleColor(const Mesh& mesh, const std::vector<bool>& isUsed) {
  const Color first = plainColorOf(mesh.materials[mesh.materialOf(0)]);
  for (std::size_t i = 0; i < isUsed.size(); ++i) {
    const Material& material = mesh.materials[i];
    if (isUsed[i] && (plainColorOf(material) != first || material.texture.image ||
                      material.opacity.image || material.emissionMap.image)) {
      return std::nullopt;
    }
  }
  return mesh.colors.empty() ? std::optional(first) : std::nullopt;
}

}  // namespace

Appearance::Appearance(const Mesh& mesh, const std::vector<int>& leastAlpha,
                       const VoxelizeOptions& options)
    : materialIndex(mesh.materials.size()) {
  const std::vector<bool> isUsed = findUsedMaterials(mesh);
  const bool hasMaterials = options.channels.has(Channel::kMaterial);
  if (hasMaterials) {
    for (std::size_t i = 0; i < isUsed.size(); ++i) {
      if (isUsed[i]) materialNames.push_back(mesh.materials[i].name);
    }
    std::ranges::sort(materialNames);
    materialNames.erase(std::unique(materialNames.begin(), materialNames.end()),
                        materialNames.end());
    for (std::size_t i = 0; i < isUsed.size(); ++i) {
      if (!isUsed[i]) continue;
      materialIndex[i] = static_cast<std::uint32_t>(
          std::ranges::lower_bound(materialNames, mesh.materials[i].name) - materialNames.begin());
    }
    std::vector<double> areas(materialNames.size());
    for (std::size_t i = 0; const double area : areaOfEachMaterial(mesh)) {
      areas[materialIndex[i++]] += area;
    }
    interior.setMaterial(
        static_cast<std::uint32_t>(std::ranges::max_element(areas) - areas.begin()));
  }

  std::optional<Color> color = Color{};
  if (options.channels.has(Channel::kColor)) {
    color = options.color ? options.color : soleColor(mesh, isUsed);
    if (const std::optional<Color> given = options.interior ? options.interior : color) {
      interior.setColor(*given);
    } else if (hasInside(options.fill)) {
      interior.setColor(meanColor(mesh, leastAlpha));
    }
  }
  if (color && (options.channels | ChannelSet{Channel::kColor}) == ChannelSet{Channel::kColor}) {
    uniform = Value::of(*color);
  }
}

}  // namespace voxpipe
