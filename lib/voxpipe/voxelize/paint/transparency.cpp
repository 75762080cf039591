#include "voxpipe/voxelize/paint/transparency.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {
namespace {

constexpr int kOpaque = 255;
constexpr int kAboveAll = kOpaque + 1;
/// A cut-out has at most this share of its texels far from both 0 and 255: its soft edges.
constexpr double kMostSoftShare = 0.5;
constexpr int kNearEnd = 16;
/// For a material's greatest alpha: the samples in all, on top of one for each triangle.
constexpr std::size_t kAlphaSamples = 1 << 12;
/// A triangle over more texels than this is not searched for being wholly clear.
constexpr double kMostTexels = 1 << 16;

struct AlphaSurvey {
  int least = kOpaque;
  bool isCutOut = false;
  bool isEmpty = false;
};

AlphaSurvey survey(const Image& image) {
  std::uint8_t least = kOpaque;
  for (const Color& pixel : image.pixels) least = std::min(least, pixel.a);
  if (least == kOpaque) return {};

  std::array<std::size_t, kAboveAll> counts{};
  for (const Color pixel : image.pixels) ++counts[pixel.a];
  const auto countOf = [&](int first, int end) {
    return static_cast<double>(
        std::accumulate(counts.begin() + first, counts.begin() + end, std::size_t{0}));
  };
  return {least,
          countOf(0, kNearEnd) > 0 &&
              countOf(kNearEnd, kAboveAll - kNearEnd) <= kMostSoftShare * countOf(0, kAboveAll),
          counts[0] == image.pixels.size()};
}

/// Of the parts of their textures that the wanted materials use, by samples.
std::vector<int> greatestAlphas(const Mesh& mesh, const std::vector<bool>& isWanted) {
  std::vector<std::size_t> counts(mesh.materials.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) ++counts[mesh.materialOf(i)];
  std::vector<int> greatest(mesh.materials.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const std::uint32_t material = mesh.materialOf(i);
    if (!isWanted[material] || greatest[material] == kOpaque) continue;
    const TriangleColor color(mesh, i);
    const auto count =
        static_cast<int>(color.isConstant() ? 1 : 1 + kAlphaSamples / counts[material]);
    color.sample(kWholeTriangle, count, [&](Color sample) {
      greatest[material] = std::max<int>(greatest[material], sample.a);
    });
  }
  return greatest;
}

/// May say no for one that is.
bool isWhollyClear(const Mesh& mesh, std::size_t triangle, int leastAlpha) {
  const Material& material = mesh.materials[mesh.materialOf(triangle)];
  const TriangleColor color(mesh, triangle);
  if (leastAlpha == kAboveAll || (material.rule == ColorRule::kProduct && material.color.a == 0)) {
    return true;
  }
  if (color.at(Vec2(1.0 / 3)).a >= leastAlpha) return false;
  if (color.isConstant()) return true;
  const Texture& texture = material.opacity.image ? material.opacity : material.texture;
  if (!texture.image || !mesh.hasUvs(triangle)) return false;

  const TriangleTexture texels(texture, uvsOf(mesh, triangle));
  const Vec2 low = glm::floor(texels.low);
  const Vec2 size = glm::floor(texels.high) - low + 1.0;
  if (size.x * size.y > kMostTexels) return false;
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) {
      if (texels.texelAt(low + Vec2(x, y)).a >= leastAlpha) return false;
    }
  }
  return true;
}

/// False if all are clear, and then it removes none.
bool removeClearTriangles(Mesh& mesh, const std::vector<int>& leastAlpha) {
  std::vector<std::uint8_t> isClear(mesh.triangles.size());
  parallelForRanges(isClear.size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const int least = leastAlpha[mesh.materialOf(i)];
      isClear[i] = least > 0 && isWhollyClear(mesh, i, least) ? 1 : 0;
    }
  });
  if (std::ranges::find(isClear, 0) == isClear.end()) return false;
  const auto keepOthers = [&](auto& perTriangle) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < perTriangle.size(); ++i) {
      if (isClear[i] == 0) perTriangle[kept++] = perTriangle[i];
    }
    perTriangle.resize(kept);
  };
  for (auto* corners : {&mesh.triangles, &mesh.triangleUvs, &mesh.triangleNormals}) {
    keepOthers(*corners);
  }
  keepOthers(mesh.triangleMaterials);
  return true;
}

/// Zero for the materials that have a cutoff, or nothing to leave out.
std::vector<int> leastByTransparency(const Mesh& mesh) {
  std::map<const Image*, AlphaSurvey> surveys;
  const auto surveyOf = [&](const Material& material) {
    const Image* image = (material.opacity.image ? material.opacity : material.texture).image.get();
    if (image != nullptr && !surveys.contains(image)) surveys[image] = survey(*image);
    return surveys[image];
  };
  std::vector<int> least(mesh.materials.size());
  std::vector<bool> blends(mesh.materials.size());
  for (std::size_t i = 0; i < least.size(); ++i) {
    const Material& material = mesh.materials[i];
    if (material.alphaCutoff) continue;
    if (material.transparency == Transparency::kInvisible) least[i] = kAboveAll;
    blends[i] = material.transparency == Transparency::kBlend ||
                (material.transparency == Transparency::kIfCutOut && surveyOf(material).isCutOut);
  }
  if (std::find(blends.begin(), blends.end(), true) == blends.end()) return least;

  const std::vector<int> greatest = greatestAlphas(mesh, blends);
  for (std::size_t i = 0; i < least.size(); ++i) {
    const Material& material = mesh.materials[i];
    if (!blends[i]) continue;
    const bool isWhole =
        greatest[i] > 0 && mesh.colors.empty() && surveyOf(material).least > kOpaque / 2;
    least[i] = surveyOf(material).isEmpty ? kAboveAll
               : isWhole                  ? 0
                                          : std::max(1, (greatest[i] + 1) / 2);
  }
  return least;
}

}  // namespace

std::vector<int> cutOut(Mesh& mesh, std::optional<double> cutoff) {
  std::vector<int> least(mesh.materials.size());
  if (!cutoff) least = leastByTransparency(mesh);
  const bool isAllClear = std::ranges::max(least) > 0 && !removeClearTriangles(mesh, least);
  for (std::size_t i = 0; i < least.size(); ++i) {
    const Material& material = mesh.materials[i];
    if (isAllClear && material.transparency == Transparency::kIfCutOut) least[i] = 0;
    if (const std::optional<double> given = cutoff ? cutoff : material.alphaCutoff) {
      least[i] = static_cast<int>(std::ceil(std::clamp(*given, 0.0, 2.0) * kOpaque));
      if (least[i] > 0 && material.transparency == Transparency::kInvisible) least[i] = kAboveAll;
    }
  }
  return least;
}

bool isSeeThrough(const Mesh& mesh, std::size_t triangle, int leastAlpha) {
  constexpr int kTries = 32;
  if (leastAlpha == 0) return false;
  int gaps = 0;
  TriangleColor(mesh, triangle).sample(kWholeTriangle, kTries, [&](Color sample) {
    gaps += sample.a < leastAlpha ? 1 : 0;
  });
  return gaps > kTries / 8;
}

}  // namespace voxpipe
