#include "voxpipe/api/sources.hpp"

#include "voxpipe/api/detail/hooked_sources.hpp"
#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/core/background.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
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

void replaceTextures(Mesh& mesh, const SharedImage& texture) {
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

/// `texture` is the decoded form of the options' one, or null.
Voxels voxelizeMesh(Mesh mesh, const std::string& name, const SourceOptions& options,
                    const SharedImage& texture, const Job& job) {
  VoxelizeOptions voxelizing = options.voxelize;
  voxelizing.progress = job.context().progress;
  voxelizing.warn = prefixed(name + ": ", job.context().warn);
  voxelizing.note = prefixed(name + ": ", job.context().note);

  if (options.isZUp) turnZUpToYUp(mesh);
  if (texture) {
    if (mesh.triangleUvs.empty()) voxelizing.warn("it has no UVs, so --texture has no effect");
    replaceTextures(mesh, texture);
  }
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
  if (voxelizing.shard.count == 1) {
    tree = job.warningIfEmpty(std::move(tree), name + std::string(kGivesNoVoxels));
  }
  return job.result(std::move(tree), name, box);
}

Voxels voxelizeFile(Input input, const SourceOptions& options, const AssetHooks& hooks,
                    const Context& context) {
  validate(options);
  const Job job(context);
  input.source->reportTo(job.context().progress);
  // Decoding a texture often takes longer than reading the mesh, so the two run side by side.
  SharedImage texture;
  Background decoding;
  if (options.texture) decoding.start([&] { texture = decodeTexture(*options.texture, hooks); });
  Mesh mesh = readMesh(*input.source, input.folder, readingFor(options, job), hooks);
  decoding.wait();
  const std::string name = input.source->name();
  // The source may still hold a large buffer.
  input.source.reset();
  return voxelizeMesh(std::move(mesh), name, options, texture, job);
}

/// Whether the materials of a file in one format can be written in the other as they are.
bool haveSameMaterials(std::string_view format, std::string_view other) {
  return format == other || (fileFormat(format).has(FileFormat::kBlocks) &&
                             fileFormat(other).has(FileFormat::kBlocks));
}

bool isVoxelFile(ByteSource& source) {
  const FileFormat& named = fileFormat(extensionOf(source.name()));
  if (named.has(FileFormat::kTreeInput | FileFormat::kMeshInput)) {
    return named.has(FileFormat::kTreeInput);
  }
  // Lines of numbers or comments may as well be a cloud of points or an OBJ file.
  const std::string_view format = treeFormatIn(source);
  return !format.empty() && !fileFormat(format).has(FileFormat::kText);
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

Voxels voxelize(Input mesh, const SourceOptions& options, const Context& context) {
  return voxelizeFile(std::move(mesh), options, {}, context);
}

Voxels voxelize(Mesh mesh, const SourceOptions& options, const Context& context) {
  validate(options);
  const Job job(context);
  const SharedImage texture = options.texture ? decodeTexture(*options.texture, {}) : nullptr;
  return voxelizeMesh(std::move(mesh), "memory", options, texture, job);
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

Voxels open(Input model, const SourceOptions& ifMesh, const TreeOpenOptions& ifTree,
            const AssetHooks& hooks, const Context& context) {
  const Job job(context);
  return isVoxelFile(*model.source) ? openTree(std::move(model), ifTree, context)
                                    : voxelizeFile(std::move(model), ifMesh, hooks, context);
}

Voxels open(Input model, const SourceOptions& ifMesh, const TreeOpenOptions& ifTree,
            const Context& context) {
  return open(std::move(model), ifMesh, ifTree, {}, context);
}

Grid readGrid(Input tree, const Context& context) {
  Context withoutProgress = context;
  withoutProgress.progress = ignoreProgress;
  // Reading to the end also keeps the writer of a pipe from being cut off.
  const Stream stream = openTree(std::move(tree), {}, withoutProgress).stream();
  drain(stream);
  return stream->info().grid;
}

}  // namespace voxpipe::api
