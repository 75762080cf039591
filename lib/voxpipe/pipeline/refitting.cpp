#include "voxpipe/pipeline/refitting.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/corner_split.hpp"
#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"
#include "voxpipe/pipeline/light_mesh.hpp"
#include "voxpipe/refit/bake.hpp"
#include "voxpipe/refit/texture/packing.hpp"
#include "voxpipe/surface/estimate.hpp"

namespace voxpipe {
namespace {

/// About a texel for each cell of the surface; and enough that the gaps between charts are a small
/// share.
int textureSizeFor(const refit::TriangleMesh& mesh, std::size_t charts) {
  double area = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) area += glm::length(mesh.facingOf(i)) / 2;
  const double texels = std::max(1.5 * area, std::min(6000.0 * static_cast<double>(charts), 1e6));
  int size = 256;
  while (size < 2048 && size * size < texels) size *= 2;
  return size;
}

/// Gives the mesh its UVs, and the layout its pictures.
void addTexture(refit::ShadedMesh& mesh, const refit::Detail& detail, const MeshOptions& options,
                const RefitOptions& refit, MeshLayout& layout) {
  // A normal map jumps at a hard edge, so that must be the edge of a chart too.
  const std::vector<refit::Chart> charts =
      refit::cutCharts(mesh, refit.hasNormalMap ? refit.crease.value_or(180) : 180);
  const std::size_t count = charts.size();
  const int size = refit.textureSize.value_or(textureSizeFor(mesh, count));
  std::optional<std::vector<glm::vec2>> uvs = refit::packCharts(charts, size);
  if (!uvs) {
    throw Error(
        fmt::format("its {} charts do not fit a texture of {} texels a side; give a larger "
                    "--texture-size, or fewer --triangles",
                    count, size));
  }
  mesh.uvs = std::move(*uvs);
  if (refit.hasNormalMap) mesh.tangents = refit::findTangents(mesh);
  refit::BakedMaps maps = refit::bakeMaps(mesh, detail, size, [&](Color color, const Vec3& normal) {
    return options.shade ? shaded(color, normal) : color;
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

std::uint64_t refitTree(Tree tree, const MeshOptions& options, const RefitOptions& refit,
                        MeshSink& sink, const Warn& warn) {
  if (options.style == MeshStyle::kSharp) {
    tree = collect(withEstimatedSurface(streamOf(std::move(tree))));
  }
  LightMesh light = makeLightMesh(tree, options, refit, warn);
  refit::ShadedMesh mesh{std::move(light.mesh), {}, {}, {}};

  MeshOptions untextured = options;
  untextured.colors =
      options.colors == MeshColors::kVertex ? MeshColors::kVertex : MeshColors::kNone;
  untextured.attributes = false;
  MeshLayout layout = MeshPlan(untextured, tree.info()).layout();
  MeshChunk chunk;
  if (refit.crease) mesh.normals = refit::findCornerNormals(mesh, *refit.crease);
  if (!mesh.triangles.empty() && (layout.hasColors || options.colors == MeshColors::kTexture)) {
    // A mesh that had to guess its vertices has steps, which are no hard edges.
    const bool isStepped =
        options.style != MeshStyle::kSharp && !tree.info().channels.has(Channel::kVertex);
    const refit::Detail detail(light.fine, tree, isStepped ? 85 : kDefaultCrease);
    if (layout.hasColors) chunk.colors = vertexColorsOf(mesh, detail, options.shade);
    if (!layout.hasColors) addTexture(mesh, detail, options, refit, layout);
  }

  for (const Vec3& position : mesh.positions) {
    chunk.positions.push_back(tree.info().grid.toWorld(position));
  }
  for (const auto& [a, b, c] : mesh.triangles) chunk.faces.push_back({a, b, c, kNoVertex});
  chunk.faceMaterials = std::move(mesh.materials);
  chunk.cornerNormals = std::move(mesh.normals);
  chunk.cornerUvs = std::move(mesh.uvs);
  if (options.corners != MeshOptions::Corners::kListed) splitCorners(chunk, mesh.tangents);
  layout.hasNormals = !chunk.normals.empty();
  layout.hasUvs = layout.hasCharts;
  layout.hasCornerNormals = !chunk.cornerNormals.empty();
  layout.hasCornerUvs = !chunk.cornerUvs.empty();
  sink.begin(layout);
  sink.add(std::span(&chunk, 1));
  sink.end();
  return chunk.faces.size();
}

}  // namespace voxpipe
