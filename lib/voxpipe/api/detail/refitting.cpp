#include "voxpipe/api/detail/refitting.hpp"

#include "voxpipe/api/detail/light_mesh.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/corner_split.hpp"
#include "voxpipe/meshing/common/quad.hpp"
#include "voxpipe/refit/bake.hpp"
#include "voxpipe/refit/texture/packing.hpp"

namespace voxpipe::api {
namespace {

/// The default side of a texture is a power of two between these.
constexpr int kSmallestDefaultTexture = 256;
constexpr int kLargestDefaultTexture = 2048;
/// Charts fill about two thirds of a texture, so this gives a texel to each cell of the surface.
constexpr double kTexelsPerCell = 1.5;
/// With this many texels for each chart, the gaps between charts are a small share. That rule asks
/// for no more than a texture of 1024 a side.
constexpr double kTexelsPerChart = 6000;
constexpr double kMostTexelsForCharts = 1e6;

int textureSizeFor(const refit::TriangleMesh& mesh, std::size_t charts) {
  double area = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) area += glm::length(mesh.facingOf(i)) / 2;
  const double texels =
      std::max(kTexelsPerCell * area,
               std::min(kTexelsPerChart * static_cast<double>(charts), kMostTexelsForCharts));
  int size = kSmallestDefaultTexture;
  while (size < kLargestDefaultTexture && size * size < texels) size *= 2;
  return size;
}

/// Gives the mesh its UVs, and the layout its pictures.
void addTexture(refit::ShadedMesh& mesh, const refit::Detail& detail, const RefitPlan& plan,
                MeshLayout& layout) {
  // A normal map jumps at a hard edge, so that must be the edge of a chart too.
  const std::vector<refit::Chart> charts =
      refit::cutCharts(mesh, plan.hasNormalMap ? plan.crease.value_or(180) : 180);
  const std::size_t count = charts.size();
  const int size = plan.textureSize.value_or(textureSizeFor(mesh, count));
  std::optional<std::vector<glm::vec2>> uvs = refit::packCharts(charts, size);
  if (!uvs) {
    throw Error(ErrorKind::kLimit,
                fmt::format("its {} charts do not fit a texture of {} texels a side; give a larger "
                            "--texture-size, or fewer --triangles",
                            count, size));
  }
  mesh.uvs = std::move(*uvs);
  if (plan.hasNormalMap) mesh.tangents = refit::findTangents(mesh);
  refit::BakedMaps maps = refit::bakeMaps(mesh, detail, size, [&](Color color, const Vec3& normal) {
    return plan.shade ? shaded(color, normal) : color;
  });
  layout.atlases.push_back(std::move(maps.colors));
  layout.normalMap = std::move(maps.normals);
  layout.hasCharts = true;
}

std::vector<Color> vertexColorsOf(const refit::TriangleMesh& mesh, const refit::Detail& detail,
                                  bool shades) {
  std::vector<Color> colors(mesh.positions.size());
  parallelForRanges(colors.size(), 1024, [&](std::size_t begin, std::size_t end) {
    refit::Detail::Reader reader(detail);
    std::array<refit::Detail::Sample, DiscTree::kPacketSize> samples;
    for (std::size_t first = begin; first < end; first += samples.size()) {
      const std::size_t count = std::min(samples.size(), end - first);
      reader.read(std::span(mesh.positions).subspan(first, count), samples);
      for (std::size_t i = 0; i < count; ++i) {
        colors[first + i] =
            shades ? shaded(samples[i].value.color(), samples[i].normal) : samples[i].value.color();
      }
    }
  });
  return colors;
}

}  // namespace

std::uint64_t refitMesh(const LazyMesh& full, const RefitPlan& plan, MeshSink& sink,
                        const Context& context) {
  const Tree& tree = full.tree();
  LightMesh light = makeLightMesh(full, plan, context);
  refit::ShadedMesh mesh{std::move(light.mesh), {}, {}, {}};

  MeshLayout layout = plan.layout;
  MeshChunk chunk;
  if (plan.crease) mesh.normals = refit::findCornerNormals(mesh, *plan.crease);
  if (!mesh.triangles.empty() && (layout.hasColors || plan.hasTexture)) {
    const refit::Detail detail(light.fine, tree, plan.detailCrease);
    if (plan.hasTexture) {
      addTexture(mesh, detail, plan, layout);
    } else {
      chunk.colors = vertexColorsOf(mesh, detail, plan.shade);
    }
  }

  for (const Vec3& position : mesh.positions) {
    chunk.positions.push_back(tree.info().grid.toWorld(position));
  }
  for (const auto& [a, b, c] : mesh.triangles) chunk.faces.push_back({a, b, c, kNoVertex});
  chunk.faceMaterials = std::move(mesh.materials);
  chunk.cornerNormals = std::move(mesh.normals);
  chunk.cornerUvs = std::move(mesh.uvs);
  if (plan.splitsCorners) splitCorners(chunk, mesh.tangents);
  layout.hasNormals = !chunk.normals.empty();
  layout.hasUvs = layout.hasCharts;
  layout.hasCornerNormals = !chunk.cornerNormals.empty();
  layout.hasCornerUvs = !chunk.cornerUvs.empty();
  sink.begin(layout);
  sink.add(std::span(&chunk, 1));
  sink.end();
  return chunk.faces.size();
}

}  // namespace voxpipe::api
