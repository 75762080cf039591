#include "voxpipe/api/sources.hpp"

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/detail/source_steps.hpp"
#include "voxpipe/core/background.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::api {
namespace {

using SharedImage = std::shared_ptr<const Image>;

/// Asks for no more of the file than the options need.
MeshReadOptions readingFor(const SourceOptions& options, const Job& job) {
  const VoxelizeOptions& voxelize = options.voxelize;
  MeshReadOptions reading;
  reading.colors = voxelize.channels.has(Channel::kColor) && !voxelize.color && !options.texture;
  reading.alpha = voxelize.alphaCutoff && !options.texture;
  reading.properties = voxelize.channels.has(Channel::kMaterial);
  reading.points = options.isCloud ? Points::kAlways : Points::kIfCloud;
  reading.assetRoot = options.assetRoot;
  reading.onDependency = options.onDependency;
  reading.warn = job.context().warn;
  return reading;
}

SharedImage decodeTexture(const ImageFile& file, const AssetHooks& hooks) {
  return hooks.decode ? hooks.decode(file.bytes, file.name)
                      : std::make_shared<const Image>(decodeImage(file.bytes, file.name));
}

void replaceTextures(MeshSource& source, const SharedImage& texture, const Job& job) {
  if (source.mesh.triangleUvs.empty()) {
    job.warn(source.name + ": it has no UVs, so --texture has no effect");
  }
  for (Material& material : source.mesh.materials) {
    material.texture.image = texture;
    material.rule = ColorRule::kFirstFound;
    if (material.transparency == Transparency::kNone) {
      material.transparency = Transparency::kIfCutOut;
    }
    // That was the alpha of the texture which this one replaces.
    if (material.transparency == Transparency::kIfCutOut) material.opacity = {};
  }
}

/// Whether the materials of a file in one format can be written in the other as they are.
bool haveSameMaterials(std::string_view format, std::string_view other) {
  return format == other || (fileFormat(format).has(FileFormat::kBlocks) &&
                             fileFormat(other).has(FileFormat::kBlocks));
}

}  // namespace

void validate(const SourceOptions& options) {
  const VoxelizeOptions& voxelize = options.voxelize;
  requireBetween("--resolution", voxelize.resolution, 1, kMaxResolution);
  requireBetween("--close", voxelize.close, 0, kMaxClose);
  requireFor("--close", voxelize.close > 0, voxelize.fill == Fill::kOuter, "--fill outer");
  requireFor("--interior", voxelize.interior.has_value(), hasInside(voxelize.fill),
             "a fill with an inside");
  if (voxelize.alphaCutoff) requireBetween("--alpha-cutoff", *voxelize.alphaCutoff, 0, 1);
}

ImageFile readImageFile(Input input, const Context& context) {
  const Job job(context);
  return {input.source->name(), input.source->readAll()};
}

MeshSource readMeshSource(Input mesh, const SourceOptions& options, const AssetHooks& hooks,
                          const Context& context) {
  validate(options);
  const Job job(context);
  mesh.source->reportTo(job.context().progress);
  // Decoding a texture often takes longer than reading the mesh, so the two run side by side.
  SharedImage texture;
  Background decoding;
  if (options.texture) decoding.start([&] { texture = decodeTexture(*options.texture, hooks); });
  const std::string format(meshFormatIn(*mesh.source));
  MeshSource source{readMesh(*mesh.source, mesh.folder, readingFor(options, job), hooks),
                    mesh.source->name(), format};
  // It may hold a large buffer, and an argument can outlive its function.
  mesh.source.reset();
  decoding.wait();
  if (texture) replaceTextures(source, texture, job);
  return source;
}

MeshSource readMeshSource(Input mesh, const SourceOptions& options, const Context& context) {
  return readMeshSource(std::move(mesh), options, {}, context);
}

Voxels voxelizeSource(MeshSource source, const SourceOptions& options, IfEmpty ifEmpty,
                      const Context& context) {
  validate(options);
  const Job job(context);
  Mesh& mesh = source.mesh;
  const std::string& name = source.name;
  VoxelizeOptions voxelizing = options.voxelize;
  voxelizing.progress = job.context().progress;
  voxelizing.warn = prefixed(name + ": ", job.context().warn);
  voxelizing.note = prefixed(name + ": ", job.context().note);

  if (options.isZUp) turnZUpToYUp(mesh);
  const bool isCloud = mesh.triangles.empty();
  voxelizing.note(isCloud ? fmt::format("{} points", mesh.positions.size())
                          : fmt::format("{} triangles", mesh.triangles.size()));
  Stream tree = naming(name, [&] {
    return isCloud ? voxelizePoints(std::move(mesh), voxelizing)
                   : voxpipe::voxelize(std::move(mesh), voxelizing);
  });

  const Grid grid = tree->info().grid;
  job.context().note(describe(grid));
  std::optional<Box> box;
  if (voxelizing.bounds) box = cellsWithin(*voxelizing.bounds, grid);
  // One shard of many may well be empty.
  if (ifEmpty == IfEmpty::kWarn && voxelizing.shard.count == 1) {
    tree = job.warningIfEmpty(std::move(tree), name + std::string(kGivesNoVoxels));
  }
  return job.result(std::move(tree), name, box);
}

Voxels voxelize(Input mesh, const SourceOptions& options, const Context& context) {
  return voxelizeSource(readMeshSource(std::move(mesh), options, context), options, IfEmpty::kWarn,
                        context);
}

Voxels voxelize(Mesh mesh, const SourceOptions& options, const Context& context) {
  const Job job(context);
  MeshSource source{std::move(mesh)};
  if (options.texture) replaceTextures(source, decodeTexture(*options.texture, {}), job);
  return voxelizeSource(std::move(source), options, IfEmpty::kWarn, context);
}

Voxels openTree(Input tree, const TreeOpenOptions& options, const Context& context) {
  const Job job(context);
  TreeReadOptions reading{options.format, job.context().warn, options.materials, options.blocks};
  if (!options.materials && !options.resultFormat.empty() &&
      haveSameMaterials(treeFormatIn(*tree.source), options.resultFormat)) {
    reading.materials = true;
    // The only warnings of these formats are of parts that an edit flattens in any case.
    if (!options.isCopy && fileFormat(options.resultFormat).has(FileFormat::kNamedParts)) {
      reading.warn = ignoreWarning;
    }
  }
  const std::string name = tree.source->name();
  tree.source->reportTo(job.context().progress);
  Stream stream = readTree(std::move(tree.source), reading);
  job.context().note(fmt::format("reading {}: {}", name, describe(stream->info().grid)));
  return job.result(std::move(stream), name);
}

}  // namespace voxpipe::api
