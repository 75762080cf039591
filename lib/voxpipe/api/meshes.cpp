#include "voxpipe/api/meshes.hpp"

#include "voxpipe/api/detail/colliders.hpp"
#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/detail/refitting.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/write_mesh.hpp"
#include "voxpipe/surface/measure.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe::api {
namespace {

/// Passes a mesh on with what the meshers know nothing of, and counts its triangles.
class ExportSink final : public MeshSink {
 public:
  /// Without `inner`, it only counts.
  explicit ExportSink(MeshSink* inner, std::string name = {},
                      std::vector<MeshLayout::Collider> colliders = {})
      : inner_(inner), name_(std::move(name)), colliders_(std::move(colliders)) {}

  void begin(const MeshLayout& layout) override {
    // A layout may hold large atlases, so it is copied only if there is something to add.
    const bool adds = !name_.empty() || !colliders_.empty();
    if (adds) {
      layout_ = layout;
      layout_.name = name_;
      layout_.colliders = std::move(colliders_);
    }
    if (inner_ != nullptr) inner_->begin(adds ? layout_ : layout);
  }
  void add(std::span<const MeshChunk> chunks) override {
    for (const MeshChunk& chunk : chunks) {
      for (const Face& face : chunk.faces) triangles += cornerCount(face) - 2;
    }
    if (inner_ != nullptr) inner_->add(chunks);
  }
  void end() override {
    if (inner_ != nullptr) inner_->end();
  }

  std::uint64_t triangles = 0;

 private:
  MeshSink* inner_;
  std::string name_;
  std::vector<MeshLayout::Collider> colliders_;
  MeshLayout layout_;
};

MeshTarget targetOf(const MeshRequest& request, const std::filesystem::path& path) {
  const FileFormat& format = fileFormat(chooseFormat(ResultKind::kMesh, path, request.format));
  // A text format keeps its textures in files beside it, which a pipe cannot have.
  return {format, format.has(FileFormat::kTextures) &&
                      (!format.has(FileFormat::kText) || isOrdinaryOutput(path))};
}

/// The same cells, on a grid whose lengths are `factor` times as large.
Voxels scaleGrid(Voxels tree, double factor) {
  if (factor == 1) return tree;
  TreeInfo info = tree.info();
  info.grid = {info.grid.size * factor, info.grid.origin * factor};
  if (!info.grid.isValid()) {
    throw Error(ErrorKind::kLimit, "at that scale, the cells are too large or too small");
  }
  const std::string name = tree.name();
  return {mapRegions(std::move(tree).stream(), std::move(info)), name};
}

MeshRequest withLengthsInCells(MeshRequest request, const Grid& grid) {
  if (request.inWorld && request.error) *request.error /= grid.size;
  request.inWorld = false;
  return request;
}

bool hasOneColor(const Tree& tree) {
  std::optional<Color> first;
  bool isOne = true;
  for (const auto& entry : tree.regions()) {
    throwIfCancelled();
    forEachValue(*entry.second, [&](const Value& value, std::uint64_t /*voxels*/) {
      if (!first) first = value.color();
      isOne &= value.color() == first;
    });
    if (!isOne) break;
  }
  return isOne;
}

TreeFacts factsOf(Voxels& tree) {
  return {tree.info(), tree.name(), [&tree] { return hasOneColor(tree.copy().collect()); }};
}

/// Returns the number of faces.
std::uint64_t followPlan(Voxels tree, const ExportPlan& plan, MeshSink& sink,
                         const Context& context) {
  if (!plan.refit) return meshTree(std::move(tree).stream(), plan.mesher, sink);
  return refitMesh(LazyMesh(std::move(tree).collect(), plan.mesher), *plan.refit, sink, context);
}

/// The same voxels. Once they are all read, there is a warning if a slicer would print little of
/// them.
Voxels warningOfSheets(Voxels tree, const Warn& warn) {
  const auto sheets = std::make_shared<SheetCounter>();
  Voxels counted =
      std::move(tree).tap([sheets](const PlacedRegion& placed) { sheets->add(*placed.region); });
  return callingAtEnd(std::move(counted).stream(), [sheets, warn](bool /*wasEmpty*/) {
    if (sheets->share() <= 0.5) return;
    warn(
        "most of it is open sheets with next to no thickness, which a slicer does not print; "
        "thicken it with voxmorph offset --by DISTANCE");
  });
}

/// `openSink` is called once the plan stands and the colliders are made.
MeshCounts exportMesh(Voxels voxels, const MeshRequest& request, const MeshTarget& target,
                      const std::function<MeshSink&()>& openSink, const Job& job) {
  const MeshRequest inCells = withLengthsInCells(request, voxels.info().grid);
  Voxels tree = scaleGrid(std::move(voxels), request.scale);
  const ExportPlan plan = planExport(inCells, target, factsOf(tree), job);
  std::vector<MeshLayout::Collider> colliders;
  if (plan.hulls) colliders = makeColliders(tree.copy().collect(), *plan.hulls, plan.name);

  ExportSink sink(&openSink(), plan.name, std::move(colliders));
  Context named = job.context();
  named.warn = prefixed(tree.name() + ": ", named.warn);
  if (target.format.has(FileFormat::kForSlicers) && plan.mesher.isSharp()) {
    tree = warningOfSheets(std::move(tree), named.warn);
  }
  const std::uint64_t faces = followPlan(std::move(tree), plan, sink, named);
  if (faces == 0) named.warn("the tree is empty, and so is the mesh");
  job.context().note(fmt::format("{} faces", faces));
  return {faces, sink.triangles};
}

}  // namespace

void validate(const HullOptions& options) {
  requireNotBoth("--vertices", "--boxes", options.vertices && options.boxes);
  requireBetween("--hulls", options.count, 1, kMaxHulls);
  if (options.vertices) {
    requireBetween("--vertices", *options.vertices, kMinHullVertices, kMaxHullVertices);
  }
}

void validate(const MeshRequest& request, const std::optional<std::filesystem::path>& path) {
  MeshTarget target = targetOf(request, path.value_or("-"));
  // A count writes no texture, so it may ask for one whatever the format.
  if (!path) target.canHoldTexture = true;
  validate(request, target);
}

ChannelSet channelsFor(const MeshRequest& request) {
  ChannelSet channels;
  const bool picksSharp =
      !request.style && (request.triangles || request.error || request.fitsTree);
  if (picksSharp || request.style == MeshStyle::kSharp) channels.add(Channel::kSurface);
  // Smoothing is for a tree without vertices.
  if (request.style == MeshStyle::kHybrid && request.smoothing.value_or(0) == 0) {
    channels.add(Channel::kVertex);
  }
  if (request.materials) channels.add(Channel::kMaterial);
  return channels;
}

MeshCounts writeMesh(Voxels tree, const Output& output, const MeshRequest& request,
                     const Context& context) {
  const MeshTarget target = targetOf(request, output.path);
  validate(request, target);
  const Job job(context);
  MeshCounts counts;
  job.writeTo(output, [&](OutputFiles& files) {
    const MeshOutput file{files, output.path, job.context().warn};
    std::unique_ptr<MeshSink> writer;
    const auto openWriter = [&]() -> MeshSink& {
      writer = findMeshFormat(target.format.name())->makeWriter(file);
      return *writer;
    };
    counts = exportMesh(std::move(tree), request, target, openWriter, job);
  });
  return counts;
}

MeshCounts makeMesh(Voxels tree, MeshSink& sink, const MeshRequest& request,
                    const Context& context) {
  const FileFormat& format =
      fileFormat(chooseFormat(ResultKind::kMesh, "memory.glb", request.format));
  const MeshTarget target{format, format.has(FileFormat::kTextures)};
  validate(request, target);
  const Job job(context);
  return exportMesh(
      std::move(tree), request, target, [&]() -> MeshSink& { return sink; }, job);
}

std::uint64_t countFaces(Voxels tree, const MeshRequest& request, const Context& context) {
  validate(request, std::nullopt);
  const Job job(context);
  const ExportPlan plan = planExport(withLengthsInCells(request, tree.info().grid),
                                     targetOf(request, "-"), factsOf(tree), job);
  if (!plan.refit) return voxpipe::countFaces(std::move(tree).stream(), plan.mesher);
  ExportSink nowhere(nullptr);
  return followPlan(std::move(tree), plan, nowhere, job.context());
}

std::vector<MeshLayout::Collider> makeHulls(Voxels tree, const HullRequest& request,
                                            const Context& context) {
  validate(request.hulls);
  requirePositive("--scale", request.scale);
  const Job job(context);
  const std::string name = tree.name();
  std::vector<MeshLayout::Collider> hulls =
      makeColliders(scaleGrid(std::move(tree), request.scale).collect(), request.hulls,
                    toValidUtf8(request.name));
  if (hulls.empty()) job.warn(name + ": the tree is empty, so there are no hulls");
  job.context().note(fmt::format("{} hulls", hulls.size()));
  return hulls;
}

std::size_t writeHulls(Voxels tree, const Output& output, const HullRequest& request,
                       const Context& context) {
  const std::string format = chooseFormat(ResultKind::kHulls, output.path, request.format);
  const Job job(context);
  MeshLayout layout;
  layout.finestDetail = tree.info().grid.size * request.scale;
  layout.colliders = makeHulls(std::move(tree), request, context);
  job.writeTo(output, [&](OutputFiles& files) {
    const auto writer =
        findMeshFormat(format)->makeWriter({files, output.path, job.context().warn});
    writer->begin(layout);
    writer->end();
  });
  return layout.colliders.size();
}

}  // namespace voxpipe::api
