#include "voxpipe/pipeline/source.hpp"

namespace voxpipe {

MeshReadOptions readingFor(const SourceOptions& options, Warn warn) {
  const VoxelizeOptions& voxelize = options.voxelize;
  MeshReadOptions reading;
  reading.colors =
      voxelize.channels.has(Channel::kColor) && !voxelize.color && options.texture.empty();
  reading.alpha = voxelize.alphaCutoff && options.texture.empty();
  reading.properties = voxelize.channels.has(Channel::kMaterial);
  reading.points = options.isCloud ? Points::kAlways : Points::kIfCloud;
  reading.assetRoot = options.assetRoot;
  reading.warn = std::move(warn);
  return reading;
}

void prepare(Mesh& mesh, const SourceOptions& options, const std::shared_ptr<const Image>& texture,
             const std::string& name, const Warn& warn) {
  if (options.isZUp) turnZUpToYUp(mesh);
  if (!texture) return;
  if (mesh.triangleUvs.empty()) warn(name + ": it has no UVs, so --texture has no effect");
  for (Material& material : mesh.materials) {
    material.texture.image = texture;
    material.rule = ColorRule::kFirstFound;
    if (material.transparency == Transparency::kNone) {
      material.transparency = Transparency::kIfCutOut;
    }
    // That was the alpha of the texture which this one replaces.
    if (material.transparency == Transparency::kIfCutOut) material.opacity = {};
  }
}

Stream voxelizeNamed(Mesh mesh, VoxelizeOptions options, const std::string& name) {
  const std::string prefix = name + ": ";
  for (Warn* tell : {&options.warn, &options.note}) {
    *tell = [prefix, given = *tell](const std::string& message) { given(prefix + message); };
  }
  try {
    return mesh.triangles.empty() ? voxelizePoints(std::move(mesh), options)
                                  : voxelize(std::move(mesh), options);
  } catch (const Error& error) {
    throw Error(prefix + error.what());
  }
}

std::string noVoxelsFrom(const std::string& name) {
  return name + ": it gives no voxels with these options";
}

}  // namespace voxpipe
