// Makes a game asset from a mesh: drills it, rounds its edges, and writes a light mesh and hulls.
// Usage: cut_to_asset MESH

#include <iostream>

#include <voxpipe/api/api.hpp>

namespace {

using namespace voxpipe;

constexpr int kTriangles = 800;
constexpr int kHulls = 6;

bool makeAsset(const char* path) {
  const Context context{.threads = 2,
                        .warn = [](const std::string& text) { std::cerr << text << '\n'; }};
  const ChannelSet channels{Channel::kColor, Channel::kSurface};
  api::Voxels model =
      api::voxelize(path, {.voxelize = {.resolution = 64, .channels = channels}}, context);

  // The drill is made on the model's grid, and goes down through its middle.
  const Grid grid = model.info().grid;
  const Box cells = api::inspect(model.copy(), {}, context).summary.bounds;
  const Vec3 middle = grid.toWorld((toVec3(cells.min) + toVec3(cells.max) + 1.0) / 2.0);
  api::Voxels drill =
      api::makeSolid(Cylinder{.radius = 3 * grid.size, .height = 80 * grid.size},
                     {.centre = middle, .grid = grid, .channels = channels}, context);

  api::Voxels drilled =
      api::csg(api::CsgOperation::kSubtract, std::move(model), std::move(drill), {}, context);
  api::Voxels rounded =
      api::morph(api::MorphOperation::kOffset, std::move(drilled), {.by = 0.75}, context);

  // The two files appear together, or not at all.
  OutputFiles files;
  const api::MeshCounts light =
      api::writeMesh(rounded.copy(), {files, "light.glb"},
                     {.style = MeshStyle::kSharp, .triangles = kTriangles}, context);
  const std::size_t hulls = api::writeHulls(std::move(rounded), {files, "hulls.glb"},
                                            {.hulls = {.count = kHulls}}, context);
  files.commit();

  std::cout << light.triangles << " triangles and " << hulls << " hulls\n";
  return light.triangles > kTriangles / 2 && light.triangles <= kTriangles && hulls > 1 &&
         hulls <= kHulls;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  try {
    return makeAsset(argv[1]) ? 0 : 1;
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
