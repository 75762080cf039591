#include <algorithm>
#include <utility>

#include "voxpipe/core/background.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/cache_order.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"
#include "voxpipe/mesh_io/gltf/glb_document.hpp"

namespace voxpipe {
namespace {

using gltf::Primitive;

constexpr std::size_t kMostCopiedPixels = std::size_t{1} << 22;

glm::vec2 fromTopLeft(glm::vec2 uv) { return {uv.x, 1 - uv.y}; }

std::uint16_t linearPart(std::uint8_t srgb) {
  return static_cast<std::uint16_t>((static_cast<int>(toLinear(srgb) * 2 * UINT16_MAX) + 1) / 2);
}

class GlbWriter final : public MeshSink {
 public:
  explicit GlbWriter(const MeshOutput& output)
      : warn_(output.warn), sink_(output.files.create(output.path)) {}

  void begin(const MeshLayout& layout) override {
    layout_ = &layout;
    if (!layout.colliders.empty()) floatCheck_.check({}, layout, warn_);
    plain_.indices.resize(std::max<std::size_t>(layout.materials.size(), 1));
    if (!layout.hasCharts) textured_.resize(layout.atlases.size(), plain_);
    if (layout.hasCornerNormals || layout.hasCornerUvs) {
      throw Error(ErrorKind::kInvalidOption, "GLB takes attributes at vertices, not at corners");
    }
    // From a copy, since after a failure the layout goes before this does.
    if (layout.atlases.size() == 1 && layout.atlases[0].pixels.size() <= kMostCopiedPixels) {
      encoding_.start(
          [this, copy = layout]() mutable { pngs_ = encodeAtlases(std::exchange(copy, {})); });
    }
    if (textured_.size() != 1) return;
    // What is not used of this is never touched, and so costs nothing.
    textured_[0].positions.reserve(4 * layout.expectedQuads);
    textured_[0].uvs.reserve(4 * layout.expectedQuads);
    if (layout.materials.empty()) textured_[0].indices[0].reserve(6 * layout.expectedQuads);
    lastCopies_.reserve(2 * layout.expectedQuads);
  }

  void add(std::span<const MeshChunk> chunks) override {
    floatCheck_.check(chunks, *layout_, warn_);
    for (const MeshChunk& chunk : chunks) {
      addVertices(chunk);
      for (std::size_t i = 0; i < chunk.faces.size(); ++i) {
        throwIfCancelledAt(i);
        Face face = chunk.faces[i];
        for (int corner = 0; corner < cornerCount(face) && !textured_.empty(); ++corner) {
          face[corner] = copyFor(face[corner], chunk.atlas, fromTopLeft(chunk.atlasUvs[i][corner]));
        }
        std::vector<std::uint32_t>& indices =
            (textured_.empty() ? plain_ : textured_[chunk.atlas])
                .indices[chunk.faceMaterials.empty() ? 0 : chunk.faceMaterials[i]];
        forEachTriangle(face, [&](int a, int b, int c) {
          for (const int corner : {a, b, c}) indices.push_back(face[corner]);
        });
      }
    }
  }

  void end() override {
    // With an atlas of blocks, no two quads share a vertex.
    for (std::vector<std::uint32_t>& indices : plain_.indices) {
      if (!indices.empty()) orderForCache(indices, plain_.positions.size());
    }
    encoding_.wait();
    if (pngs_.empty()) pngs_ = encodeAtlases(*layout_);
    gltf::writeGlb(textured_.empty() ? std::span(&plain_, 1) : std::span(textured_), pngs_,
                   *layout_, sink_);
  }

 private:
  void addVertices(const MeshChunk& chunk) {
    if (!textured_.empty()) {
      // Earlier ones live on in their copies, but for any that no face has used yet.
      const auto recent = std::span(lastCopies_).subspan(firstPlain_);
      if (std::ranges::count(recent, kNoVertex) == 0) {
        firstPlain_ = lastCopies_.size();
        plain_.positions.clear();
        plain_.normals.clear();
      }
    }
    plain_.positions.insert(plain_.positions.end(), chunk.positions.begin(), chunk.positions.end());
    plain_.normals.insert(plain_.normals.end(), chunk.normals.begin(), chunk.normals.end());
    for (const glm::vec3& tangent : chunk.tangents) plain_.tangents.emplace_back(tangent, 1);
    for (const glm::vec2 uv : chunk.uvs) plain_.uvs.push_back(fromTopLeft(uv));
    for (const Color color : chunk.colors) {
      plain_.colors.push_back(
          {linearPart(color.r), linearPart(color.g), linearPart(color.b), UINT16_MAX});
    }
    if (!textured_.empty()) lastCopies_.resize(firstPlain_ + plain_.positions.size(), kNoVertex);
    if (textured_.size() > 1) lastAtlases_.resize(lastCopies_.size());
  }

  /// glTF has one index for all attributes, so a vertex is copied for each UV that it has.
  std::uint32_t copyFor(std::uint32_t vertex, std::size_t atlas, glm::vec2 uv) {
    Primitive& primitive = textured_[atlas];
    std::uint32_t& last = lastCopies_[vertex];
    const std::size_t lastAtlas =
        lastAtlases_.empty() ? 0 : std::exchange(lastAtlases_[vertex], atlas);
    if (last != kNoVertex && lastAtlas == atlas && primitive.uvs[last] == uv) return last;
    const bool isRecent = vertex >= firstPlain_;
    const Primitive& source = isRecent ? plain_ : textured_[lastAtlas];
    const std::size_t index = isRecent ? vertex - firstPlain_ : last;
    primitive.positions.push_back(source.positions[index]);
    primitive.uvs.push_back(uv);
    if (layout_->hasNormals) primitive.normals.push_back(source.normals[index]);
    return last = static_cast<std::uint32_t>(primitive.positions.size() - 1);
  }

  Warn warn_;
  ByteSink& sink_;
  const MeshLayout* layout_ = nullptr;
  FloatCheck floatCheck_;
  Primitive plain_;
  std::vector<Primitive> textured_;        // One for each atlas.
  std::vector<std::uint32_t> lastCopies_;  // For each vertex so far.
  std::vector<std::size_t> lastAtlases_;   // Of those, if there are several.
  std::size_t firstPlain_ =
      0;  // With atlases, the number of the first vertex that plain_ still has.
  std::vector<std::string> pngs_;
  Background encoding_;
};

}  // namespace

std::unique_ptr<MeshSink> makeGlbWriter(const MeshOutput& output) {
  return std::make_unique<GlbWriter>(output);
}

}  // namespace voxpipe
