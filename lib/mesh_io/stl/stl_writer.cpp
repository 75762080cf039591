#include <fmt/core.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

namespace voxpipe {
namespace {

/// Holds the indexed mesh until the end, since the header needs the count.
class StlWriter final : public MeshSink {
 public:
  explicit StlWriter(const MeshOutput& output)
      : warn_(output.warn), sink_(output.files.create(output.path)) {}

  void begin(const MeshLayout& layout) override { layout_ = &layout; }

  void add(std::span<const MeshChunk> chunks) override {
    floatCheck_.check(chunks, *layout_, warn_);
    for (const MeshChunk& chunk : chunks) {
      positions_.insert(positions_.end(), chunk.positions.begin(), chunk.positions.end());
      faces_.insert(faces_.end(), chunk.faces.begin(), chunk.faces.end());
    }
  }

  void end() override {
    std::uint64_t count = 0;
    for (const Face& face : faces_) count += cornerCount(face) - 2;
    if (count > UINT32_MAX) {
      throw Error(fmt::format("{} triangles are over STL's limit of {}", count, UINT32_MAX));
    }

    std::string bytes = "voxpipe";
    bytes.resize(80);
    appendBinary(bytes, static_cast<std::uint32_t>(count));
    sink_.write(bytes);
    for (const Face& face : faces_) {
      bytes.clear();
      forEachTriangle(face, [&](int a, int b, int c) {
        const std::array corners{positions_[face[a]], positions_[face[b]], positions_[face[c]]};
        const glm::vec3 normal =
            unitOrZero(glm::cross(Vec3(corners[1] - corners[0]), Vec3(corners[2] - corners[0])));
        appendBinary(bytes, normal, corners, std::uint16_t{0});
      });
      sink_.write(bytes);
    }
  }

 private:
  Warn warn_;
  ByteSink& sink_;
  const MeshLayout* layout_ = nullptr;
  FloatCheck floatCheck_;
  std::vector<glm::vec3> positions_;
  std::vector<Face> faces_;
};

}  // namespace

std::unique_ptr<MeshSink> makeStlWriter(const MeshOutput& output) {
  return std::make_unique<StlWriter>(output);
}

}  // namespace voxpipe
