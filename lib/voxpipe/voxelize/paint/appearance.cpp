#include "voxpipe/voxelize/paint/appearance.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/voxelize/paint/properties.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kTrianglesPerMean = 1 << 11;
/// Spread over the surface by area, on top of one for each triangle.
constexpr double kMeanSamples = 1 << 14;

Color meanColor(const Mesh& mesh, const std::vector<int>& leastAlpha) {
  double totalArea = 0;
  for (const double area : areaOfEachMaterial(mesh)) totalArea += area;
  if (!(totalArea > 0)) return {};

  std::vector<ColorMean> parts((mesh.triangles.size() + kTrianglesPerMean - 1) / kTrianglesPerMean);
  parallelForRanges(
      mesh.triangles.size(), kTrianglesPerMean, [&](std::size_t begin, std::size_t end) {
        ColorMean mean;
        for (std::size_t i = begin; i < end; ++i) {
          const TriangleColor color(mesh, i);
          const double share = areaOf(mesh, i) / totalArea;
          const int count = color.isConstant() ? 1 : 1 + static_cast<int>(share * kMeanSamples);
          color.sample(kWholeTriangle, count, [&](Color sample) {
            if (sample.a >= leastAlpha[mesh.materialOf(i)]) mean.add(sample, share / count);
          });
        }
        parts[begin / kTrianglesPerMean] = mean;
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
                       const VoxelizeOptions& options, const Grid& grid)
    : info{grid, options.channels}, materialIndex(mesh.materials.size()) {
  const std::vector<bool> isUsed = findUsedMaterials(mesh);
  if (options.channels.has(Channel::kMaterial)) {
    const std::vector<MaterialProperties> properties = meanProperties(mesh, leastAlpha);
    MaterialTable table;
    for (std::size_t i = 0; i < isUsed.size(); ++i) {
      throwIfCancelledAt(i);
      if (isUsed[i]) materialIndex[i] = table.add(mesh.materials[i].name, {properties[i]});
    }
    const std::vector<std::uint32_t> indices = table.storeIn(info);
    for (std::uint32_t& index : materialIndex) index = indices[index];
    std::vector<double> areas(info.materials.size());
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
    } else if (hasInside(options.fill) || options.channels.has(Channel::kSurface)) {
      interior.setColor(meanColor(mesh, leastAlpha));
    }
  }
  if (color && (options.channels.words() & ~(1U << Value::kColorWord)) == 0) {
    uniform = Value::of(*color);
  }
}

}  // namespace voxpipe
