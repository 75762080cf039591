#include <cstring>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/spool.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

namespace voxpipe {
namespace {

template <class T>
void put(char*& at, const T& value) {
  std::memcpy(at, &value, sizeof value);
  at += sizeof value;
}

/// Spools the encoded mesh until the end, since the header needs the counts.
class PlyWriter final : public MeshSink {
 public:
  explicit PlyWriter(const MeshOutput& output)
      : warn_(output.warn),
        sink_(output.files.create(output.path)),
        vertices_(output.path),
        faces_(output.path) {}

  void begin(const MeshLayout& layout) override {
    if (!layout.atlases.empty()) {
      throw Error(ErrorKind::kInvalidOption, "PLY takes vertex colours, not a texture");
    }
    layout_ = &layout;
  }

  void add(std::span<const MeshChunk> chunks) override {
    floatCheck_.check(chunks, *layout_, warn_);
    std::vector<Part> parts(chunks.size());
    parallelFor(chunks.size(), [&](std::size_t i) {
      parts[i] = {encodeVertices(chunks[i]), encodeFaces(chunks[i])};
    });
    for (const Part& part : parts) {
      vertices_.write(part.vertices);
      faces_.write(part.faces);
    }
    for (const MeshChunk& chunk : chunks) {
      vertexCount_ += chunk.positions.size();
      faceCount_ += chunk.faces.size();
    }
  }

  void end() override {
    sink_.write(fmt::format(
        "ply\nformat binary_little_endian 1.0\ncomment voxpipe\nelement vertex {}\n"
        "property float x\nproperty float y\nproperty float z\n{}{}{}"
        "element face {}\nproperty list uchar uint vertex_indices\nend_header\n",
        vertexCount_,
        layout_->hasNormals ? "property float nx\nproperty float ny\nproperty float nz\n" : "",
        layout_->hasUvs ? "property float s\nproperty float t\n" : "",
        layout_->hasColors ? "property uchar red\nproperty uchar green\nproperty uchar blue\n" : "",
        faceCount_));
    vertices_.copyTo(sink_);
    faces_.copyTo(sink_);
  }

 private:
  struct Part {
    std::string vertices;
    std::string faces;
  };

  static std::string encodeVertices(const MeshChunk& chunk) {
    std::string bytes(12 * chunk.positions.size() + 12 * chunk.normals.size() +
                          8 * chunk.uvs.size() + 3 * chunk.colors.size(),
                      0);
    char* at = bytes.data();
    for (std::size_t i = 0; i < chunk.positions.size(); ++i) {
      put(at, glm::vec3(chunk.positions[i]));
      if (!chunk.normals.empty()) put(at, chunk.normals[i]);
      if (!chunk.uvs.empty()) put(at, chunk.uvs[i]);
      if (!chunk.colors.empty()) {
        put(at, std::array{chunk.colors[i].r, chunk.colors[i].g, chunk.colors[i].b});
      }
    }
    return bytes;
  }

  static std::string encodeFaces(const MeshChunk& chunk) {
    std::string bytes((1 + sizeof(Face)) * chunk.faces.size(), 0);
    char* at = bytes.data();
    for (const Face& face : chunk.faces) {
      put(at, static_cast<std::uint8_t>(cornerCount(face)));
      put(at, face);
      if (cornerCount(face) == 3) at -= sizeof face[3];
    }
    bytes.resize(static_cast<std::size_t>(at - bytes.data()));
    return bytes;
  }

  Warn warn_;
  ByteSink& sink_;
  const MeshLayout* layout_ = nullptr;
  FloatCheck floatCheck_;
  Spool vertices_;
  Spool faces_;
  std::uint64_t vertexCount_ = 0;
  std::uint64_t faceCount_ = 0;
};

}  // namespace

std::unique_ptr<MeshSink> makePlyWriter(const MeshOutput& output) {
  return std::make_unique<PlyWriter>(output);
}

}  // namespace voxpipe
