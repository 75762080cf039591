#include "voxpipe/pipeline/mesh_export.hpp"

#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

bool isSmooth(const MeshOptions& options) {
  return options.style == MeshStyle::kHybrid || options.style == MeshStyle::kSharp;
}

MeshColors defaultColors(const MeshFormat& format, const std::filesystem::path& path,
                         const MeshChoices& choices, ChannelSet channels) {
  if (!format.holdsAttributes) return MeshColors::kNone;
  const MeshOptions& options = choices.options;
  // An atlas would take the place of stored UVs, and in GLB it would split the vertices.
  const bool suitsTexture =
      isSmooth(options) ? (choices.refit.simplifies() && channels.has(Channel::kColor)) ||
                              choices.refit.hasNormalMap || choices.refit.textureSize
                        : !channels.has(Channel::kUv) && !(options.watertight && format.isBinary);
  return suitsTexture && canHoldTexture(format, path) ? MeshColors::kTexture : MeshColors::kVertex;
}

bool hasOneColor(const Tree& tree) {
  std::optional<Color> first;
  bool isOne = true;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second, [&](const Value& value, std::uint64_t /*voxels*/) {
      if (!first) first = value.color();
      isOne &= value.color() == first;
    });
  }
  return isOne;
}

/// Adds to the layout what the meshers know nothing of, and counts. `inner` may be null.
class ExportSink final : public MeshSink {
 public:
  ExportSink(std::unique_ptr<MeshSink> inner, std::string name,
             std::vector<MeshLayout::Collider> colliders)
      : inner_(std::move(inner)), name_(std::move(name)), colliders_(std::move(colliders)) {}

  void begin(const MeshLayout& layout) override {
    const bool adds = !name_.empty() || !colliders_.empty();
    if (adds) {
      layout_ = layout;
      layout_.name = name_;
      layout_.colliders = std::move(colliders_);
    }
    if (inner_) inner_->begin(adds ? layout_ : layout);
  }
  void add(std::span<const MeshChunk> chunks) override {
    for (const MeshChunk& chunk : chunks) {
      for (const Face& face : chunk.faces) triangles += cornerCount(face) - 2;
    }
    if (inner_) inner_->add(chunks);
  }
  void end() override {
    if (inner_) inner_->end();
  }

  std::uint64_t triangles = 0;

 private:
  std::unique_ptr<MeshSink> inner_;
  std::string name_;
  std::vector<MeshLayout::Collider> colliders_;
  MeshLayout layout_;
};

/// The options that suit the format and a tree with these channels.
MeshOptions settle(const MeshChoices& choices, const MeshFormat& format, const MeshOutput& output,
                   ChannelSet channels, const std::string& name) {
  MeshOptions options = choices.options;
  options.attributes = format.holdsAttributes;
  options.smallChunks = format.isBinary;
  options.materials = format.name == "glb" || options.namesMaterials;
  options.separateTouching =
      !format.holdsAttributes || (options.style == MeshStyle::kSharp && format.isBinary);
  // Split vertices would open a mesh that is closed by index, which PLY is chosen for.
  options.surfaceNormals = format.holdsTextures && !(options.watertight && format.isBinary);
  options.corners = format.name == "obj" ? MeshOptions::Corners::kListed
                    : options.watertight ? MeshOptions::Corners::kShared
                                         : MeshOptions::Corners::kSplit;
  if (!choices.hasColors) options.colors = defaultColors(format, output.path, choices, channels);
  if (channels.has(Channel::kUv) && options.colors == MeshColors::kTexture) {
    output.warn("the texture's UVs take the place of the stored ones");
  } else if (channels.has(Channel::kUv) && format.holdsAttributes &&
             (choices.refit.simplifies() || choices.refit.crease)) {
    output.warn(name +
                ": its UVs do not survive --triangles, --error or --crease, and are left out");
  }
  if (options.smoothing > 0 && channels.has(Channel::kVertex)) {
    output.warn(name + ": it has vertices of its own, so --smooth has no effect");
  }
  if (options.namesMaterials && !channels.has(Channel::kMaterial)) {
    output.warn(name +
                ": it has no materials, so --materials has no effect; voxelize it --with material");
  }
  return options;
}

bool needsRefit(const MeshChoices& choices, const MeshOptions& options) {
  return isSmooth(options) && (choices.refit.simplifies() || choices.refit.crease ||
                               options.colors == MeshColors::kTexture);
}

std::uint64_t refitInto(Tree tree, const MeshChoices& choices, MeshOptions options,
                        const MeshFormat& format, MeshSink& sink, const Warn& warn) {
  RefitOptions refit = choices.refit;
  refit.isInFloats = format.isBinary;
  if (!choices.hasColors && !refit.hasNormalMap && !refit.textureSize &&
      options.colors == MeshColors::kTexture && hasOneColor(tree)) {
    options.colors = MeshColors::kVertex;
  }
  if (!refit.crease && (options.surfaceNormals || refit.hasNormalMap)) {
    refit.crease = refit.hasNormalMap || options.style == MeshStyle::kHybrid ? kDefaultCreaseWithMap
                                                                             : kDefaultCrease;
  }
  return refitTree(std::move(tree), options, refit, sink, warn);
}

}  // namespace

Stream inOtherUnits(Stream tree, double factor) {
  if (factor == 1) return tree;
  TreeInfo info = tree->info();
  info.grid = {info.grid.size * factor, info.grid.origin * factor};
  if (!info.grid.isValid()) throw Error("at that scale, the cells are too large or too small");
  return mapRegions(std::move(tree), std::move(info));
}

bool canHoldTexture(const MeshFormat& format, const std::filesystem::path& path) {
  return format.holdsTextures && (format.isBinary || isOrdinaryOutput(path));
}

std::uint64_t countExportedFaces(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                                 const MeshOutput& output, const std::string& name) {
  const MeshOptions options = settle(choices, format, output, tree->info().channels, name);
  if (!needsRefit(choices, options)) return countFaces(std::move(tree), options);
  ExportSink nowhere(nullptr, {}, {});
  return refitInto(collect(tree), choices, options, format, nowhere, output.warn);
}

MeshCounts exportMesh(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                      const MeshOutput& output, const std::string& name) {
  const MeshOptions options = settle(choices, format, output, tree->info().channels, name);
  tree = inOtherUnits(std::move(tree), choices.scale);
  std::vector<MeshLayout::Collider> colliders;
  // An engine pairs a model and its colliders by name.
  const std::string object = choices.name.empty() && choices.colliders ? "model" : choices.name;
  if (choices.colliders) {
    Tree whole = collect(tree);
    colliders = makeColliders(whole, *choices.colliders, object);
    tree = streamOf(std::move(whole));
  }
  ExportSink sink(format.makeWriter(output), object, std::move(colliders));
  const Warn warn = [&](const std::string& message) { output.warn(name + ": " + message); };
  const std::uint64_t faces = needsRefit(choices, options)
                                  ? refitInto(collect(tree), choices, options, format, sink, warn)
                                  : meshTree(std::move(tree), options, sink);
  if (faces == 0) warn("the tree is empty, and so is the mesh");
  return {faces, sink.triangles};
}

}  // namespace voxpipe
