#include "voxpipe/pipeline/mesh_export.hpp"

namespace voxpipe {
namespace {

MeshColors defaultColors(const MeshFormat& format, const std::filesystem::path& path,
                         const MeshOptions& options, ChannelSet channels) {
  if (!format.holdsAttributes) return MeshColors::kNone;
  // An atlas would take the place of stored UVs, and in GLB it would split the vertices.
  const bool suitsTexture = options.style != MeshStyle::kHybrid &&
                            options.style != MeshStyle::kSharp && !channels.has(Channel::kUv) &&
                            !(options.watertight && format.isBinary);
  return suitsTexture && canHoldTexture(format, path) ? MeshColors::kTexture : MeshColors::kVertex;
}

class TriangleCounter final : public MeshSink {
 public:
  TriangleCounter(std::unique_ptr<MeshSink> inner, std::uint64_t& count)
      : inner_(std::move(inner)), count_(count) {}

  void begin(const MeshLayout& layout) override { inner_->begin(layout); }
  void add(std::span<const MeshChunk> chunks) override {
    for (const MeshChunk& chunk : chunks) {
      for (const Face& face : chunk.faces) count_ += cornerCount(face) - 2;
    }
    inner_->add(chunks);
  }
  void end() override { inner_->end(); }

 private:
  std::unique_ptr<MeshSink> inner_;
  std::uint64_t& count_;
};

}  // namespace

bool canHoldTexture(const MeshFormat& format, const std::filesystem::path& path) {
  return format.holdsTextures && (format.isBinary || isOrdinaryOutput(path));
}

MeshOptions settle(const MeshChoices& choices, const MeshFormat& format, const MeshOutput& output,
                   ChannelSet channels, const std::string& name) {
  MeshOptions options = choices.options;
  options.attributes = format.holdsAttributes;
  options.materials = format.name == "glb";
  options.separateTouching = !format.holdsAttributes;
  if (!choices.hasColors) options.colors = defaultColors(format, output.path, options, channels);
  if (options.colors == MeshColors::kTexture && channels.has(Channel::kUv)) {
    output.warn("the texture's UVs take the place of the stored ones");
  }
  if (options.smoothing > 0 && channels.has(Channel::kVertex)) {
    output.warn(name + ": it has vertices of its own, so --smooth has no effect");
  }
  return options;
}

MeshCounts exportMesh(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                      const MeshOutput& output, const std::string& name) {
  const MeshOptions options = settle(choices, format, output, tree->info().channels, name);
  MeshCounts counts;
  TriangleCounter sink(format.makeWriter(output), counts.triangles);
  counts.faces = meshTree(std::move(tree), options, sink);
  if (counts.faces == 0) output.warn(name + ": the tree is empty, and so is the mesh");
  return counts;
}

}  // namespace voxpipe
